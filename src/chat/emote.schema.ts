import type { Emote } from '../db/models.js';
import { keyOf } from '../events/loader.js';
import { builder } from '../graph/builder.js';
import {
  checkCursor,
  connectionType,
  pageArguments,
  pageOf,
  pageSize,
} from '../graph/connection.js';
import { deletedId, itself, mutation } from '../graph/mutation.js';
import { eventType, type Presenter } from '../graph/subscriptions/feed.js';
import { after } from '../lib/maybe-promise.js';
import { createEmote, deleteEmote } from './emotes.js';
import { emoteByShortcode, emotesAfter } from './loaders.js';

const MAX_PAGE = 1000;

const EmoteType = builder.prismaObject('Emote', {
  description: 'A custom emoji for the whole server.',
  fields: (t) => ({
    shortcode: t.exposeID('shortcode', { description: 'Without colons.' }),
    imageUrl: t.exposeString('imageUrl', {
      description: 'May be relative. The server never fetches it.',
    }),
  }),
});

const EmoteConnection = connectionType<Emote>('Emote', EmoteType);

builder.queryFields((t) => ({
  emote: t.field({
    type: EmoteType,
    nullable: true,
    args: { shortcode: t.arg.id({ required: true }) },
    resolve: (_, { shortcode }, { rows }) => rows.get(emoteByShortcode, shortcode),
  }),
  emotes: t.field({
    type: EmoteConnection,
    description: 'By shortcode, upper case first.',
    args: pageArguments(t.arg, MAX_PAGE),
    resolve: async (_, args, { rows }) => {
      const size = pageSize(args.first, MAX_PAGE);
      const cursor = checkCursor(args.after, /^[\w-]+$/);
      const emotes = await rows.get(emotesAfter, keyOf(cursor ?? '', size + 1));
      return pageOf(emotes, size, cursor !== undefined, ({ shortcode }) => shortcode);
    },
  }),
}));

mutation('createEmote', {
  description: 'For server admins.',
  input: (t) => ({
    shortcode: t.id({ required: true, description: 'Letters, digits, "_" and "-".' }),
    imageUrl: t.string({ required: true }),
  }),
  resolve: (input, context) => createEmote(context, input),
  payload: (t) => ({ emote: t.field({ type: EmoteType, resolve: itself }) }),
});

mutation('deleteEmote', {
  description: 'For server admins. Reactions with it stay.',
  input: (t) => ({ shortcode: t.id({ required: true }) }),
  resolve: ({ shortcode }, context) => deleteEmote(context, shortcode),
  payload: deletedId,
});

const emoteCreated = eventType<{ emote: Emote }>('EmoteCreated', {
  description: 'An emote was added.',
  fields: (t) => ({ emote: t.expose('emote', { type: EmoteType }) }),
});

const emoteDeleted = eventType<{ shortcode: string }>('EmoteDeleted', {
  description: 'An emote was deleted.',
  fields: (t) => ({ shortcode: t.exposeID('shortcode') }),
});

export const presentEmoteChange: Presenter = (change, { rows }) => {
  if (!('shortcode' in change)) return null;
  if (change.type === 'EmoteDeleted') return emoteDeleted(change);
  return after(
    rows.get(emoteByShortcode, change.shortcode),
    (emote) => emote && emoteCreated({ emote }),
  );
};
