import { found } from '../../graph/errors.js';
import type { Route } from '../api.js';
import { operation } from '../bridge.js';
import { requiredKey, requiredString } from './body.js';
import { PAGE_ARGUMENTS, PAGE_INFO, wholeList, type PageData } from './lookups.js';
import { EMOTE_FIELDS, toEmote, type EmoteData } from './objects.js';
import { DONE, route } from './route.js';

const emotesPage = operation<{ page: PageData<EmoteData> }>(`query ($after: String) {
  page: emotes(${PAGE_ARGUMENTS}) { nodes { ${EMOTE_FIELDS} } ${PAGE_INFO} }
}`);

const emoteUrl = operation<{ emote: { imageUrl: string } | null }>(
  'query ($id: ID!) { emote(shortcode: $id) { imageUrl } }',
);

const createEmote = operation(
  'mutation ($input: CreateEmoteInput!) { createEmote(input: $input) { __typename } }',
);

const deleteEmote = operation(
  'mutation ($id: ID!) { deleteEmote(input: { shortcode: $id }) { __typename } }',
);

/** Escapes what a header cannot carry, and leaves the escapes that are already there. */
function toLocation(url: string): string {
  return url.replace(/[^!-~]+/g, encodeURI);
}

export const emoteRoutes: Route[] = [
  route('GET', '/emotes', 'public', async ({ caller }) => {
    const emotes = await wholeList((after) => caller.run(emotesPage, { after }));
    return { json: { emotes: emotes.map(toEmote) } };
  }),

  route('POST', '/emotes', 'admin', async ({ caller, body }) => {
    const shortcode = requiredKey(body, 'shortcode');
    const imageUrl = requiredString(body, 'imageURL');
    await caller.run(createEmote, { input: { shortcode, imageUrl } });
    return { ...DONE, status: 201 };
  }),

  route('GET', '/emotes/:id', 'public', async ({ caller, id }) => {
    const { emote } = await caller.run(emoteUrl, { id });
    return { status: 302, headers: { Location: toLocation(found(emote, 'Emote').imageUrl) } };
  }),

  route('DELETE', '/emotes/:id', 'admin', async ({ caller, id }) => {
    await caller.run(deleteEmote, { id });
    return DONE;
  }),
];
