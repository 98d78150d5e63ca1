// Creating, reading, changing and deleting members and groups, which work alike.
import type { Route } from '../../api.js';
import { operation } from '../../bridge.js';
import { readFields, type Fields, type Input } from '../fields.js';
import { readObject, visitAsOwner } from '../requests.js';
import { NO_CONTENT } from '../statuses.js';
import { GROUP_FIELDS, MEMBER_FIELDS, readPatch } from './inputs.js';
import { GROUP, groupJson, MEMBER, memberJson, type Entry } from './models.js';
import { lookUp, visitOwnEntry, type Lookup, type Subject } from './references.js';

/** A proxy avatar that only repeats the avatar is stored as none. */
function withoutRepeatedAvatar(input: Input, storedAvatarUrl?: string | null): Input {
  const { avatarUrl = storedAvatarUrl, proxyAvatarUrl } = input;
  return proxyAvatarUrl && proxyAvatarUrl === avatarUrl
    ? { ...input, proxyAvatarUrl: null }
    : input;
}

function routesFor(
  subject: Subject,
  fields: Fields,
  selection: string,
  toJson: (entry: Entry) => object,
): Route[] {
  const name = subject.toLowerCase();
  const path = `/${name}s`;
  const query: Lookup<Entry> = operation(
    `query ($id: ID!) { result: ${name}(id: $id) { ${selection} } }`,
  );
  const create = operation<{ saved: { entry: Entry } }>(
    `mutation ($input: Create${subject}Input!) {
      saved: create${subject}(input: $input) { entry: ${name} { ${selection} } }
    }`,
  );
  const update = operation<{ saved: { entry: Entry } }>(
    `mutation ($input: Update${subject}Input!) {
      saved: update${subject}(input: $input) { entry: ${name} { ${selection} } }
    }`,
  );
  const remove = operation(
    `mutation ($id: ID!) { delete${subject}(input: { id: $id }) { deletedId } }`,
  );

  return [
    {
      method: 'POST',
      path,
      async handle(request) {
        const caller = await visitAsOwner(request);
        const input = withoutRepeatedAvatar(readFields(fields, await readObject(request), 'name'));
        return { json: toJson((await caller.run(create, { input })).saved.entry) };
      },
    },
    {
      method: 'GET',
      path: `${path}/:id`,
      handle: async (request) => ({ json: toJson(await lookUp(request, subject, query)) }),
    },
    {
      method: 'PATCH',
      path: `${path}/:id`,
      async handle(request) {
        const { caller, entry } = await visitOwnEntry(request, subject);
        const patch = withoutRepeatedAvatar(await readPatch(request, fields), entry.avatarUrl);
        const { saved } = await caller.run(update, { input: { ...patch, id: entry.id } });
        return { json: toJson(saved.entry) };
      },
    },
    {
      method: 'DELETE',
      path: `${path}/:id`,
      async handle(request) {
        const caller = await visitAsOwner(request);
        await caller.run(remove, { id: request.params.id });
        return NO_CONTENT;
      },
    },
  ];
}

export const entryRoutes: Route[] = [
  ...routesFor('Member', MEMBER_FIELDS, MEMBER, memberJson),
  ...routesFor('Group', GROUP_FIELDS, GROUP, groupJson),
];
