import type { User } from '../db/models.js';
import { keyOf } from '../events/loader.js';
import { builder } from '../graph/builder.js';
import {
  checkCursor,
  connectionType,
  idOf,
  pageArguments,
  pageOf,
  pageSize,
  SNOWFLAKE_CURSOR,
} from '../graph/connection.js';
import { loadServer } from '../graph/server-record.js';
import { checkName } from '../graph/validation.js';
import { MAX_USERS_PAGE, userById, userByName, userIsOnline, usersAfter } from './loaders.js';
import { avatarUrlOf, isBot } from './users.js';
import { after } from '../lib/maybe-promise.js';

export const UserType = builder.prismaObject('User', {
  description: 'An account.',
  entrance: true,
  fields: (t) => ({
    id: t.exposeID('id'),
    username: t.exposeString('username'),
    flair: t.exposeString('flair', { nullable: true }),
    avatarUrl: t.string({
      description: 'At Libravatar, by the MD5 hash of the email or, without one, of the id.',
      resolve: avatarUrlOf,
    }),
    email: t.string({
      nullable: true,
      description: 'Null for all but the user, admins included.',
      resolve: (user, _, { viewer }) => (viewer.is(user.id) ? user.email : null),
    }),
    isAdmin: t.exposeBoolean('isAdmin'),
    isBot: t.boolean({ description: "True for the server's own user.", resolve: isBot }),
    isViewer: t.boolean({ resolve: (user, _, { viewer }) => viewer.is(user.id) }),
    authorized: t.boolean({
      nullable: true,
      description: 'Null unless the server requires authorization.',
      resolve: (user, _, { rows }) =>
        after(loadServer(rows), (server) => (server.requireAuthorization ? user.authorized : null)),
    }),
    online: t.boolean({
      description: 'Whether the user has a `viewerEvents` subscription or a Decent socket open.',
      resolve: (user, _, { rows }) => after(rows.get(userIsOnline, user.id), Boolean),
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime' }),
  }),
});

const UserConnection = connectionType<User>('User', UserType);

builder.queryFields((t) => ({
  user: t.field({
    type: UserType,
    nullable: true,
    args: { id: t.arg.id({ required: true }) },
    resolve: (_, { id }, { rows }) => rows.get(userById, id),
  }),
  users: t.field({
    type: UserConnection,
    description: 'Oldest first. Leaves out those who wait for authorization.',
    args: {
      ...pageArguments(t.arg, MAX_USERS_PAGE),
      waiting: t.arg.boolean({ description: 'For admins: only those who wait for authorization.' }),
    },
    resolve: async (_, args, { rows, viewer }) => {
      const size = pageSize(args.first, MAX_USERS_PAGE);
      const cursor = checkCursor(args.after, SNOWFLAKE_CURSOR);
      if (args.waiting) viewer.requireAdmin();
      const { requireAuthorization } = await loadServer(rows);
      if (args.waiting && !requireAuthorization) return pageOf<User>([], size, false, idOf);
      const authorized = requireAuthorization ? String(!args.waiting) : 'any';
      const users = await rows.get(usersAfter, keyOf(cursor ?? '', authorized, size + 1));
      return pageOf(users, size, cursor !== undefined, idOf);
    },
  }),
  usernameAvailable: t.boolean({
    open: true,
    args: { username: t.arg.string({ required: true }) },
    resolve: async (_, { username }, { rows }) => {
      checkName(username, ['username']);
      return (await rows.get(userByName, username)) === null;
    },
  }),
}));
