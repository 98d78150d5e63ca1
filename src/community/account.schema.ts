import { UserType } from '../accounts/user.schema.js';
import { deletedId, itself, mutation } from '../graph/mutation.js';
import { deleteAccount, deleteSystem } from './deletion.js';
import { login, register } from './registration.js';

mutation('register', {
  description:
    'Creates an account, which joins the home guild. While registration is closed, only admins may.',
  open: true,
  rate: 'register',
  input: (t) => ({
    username: t.string({
      required: true,
      description: 'Up to 100 letters, digits, "_" and "-". Case matters.',
    }),
    password: t.string({ required: true, description: 'At least 6 characters.' }),
  }),
  resolve: (input, context) => register(context, input),
  payload: (t) => ({ user: t.field({ type: UserType, resolve: itself }) }),
});

mutation('login', {
  description:
    'Starts a session, and rejoins the home guild unless banned from it. The rest of this request runs as that session.',
  open: true,
  rate: 'password',
  input: (t) => ({
    username: t.string({ required: true }),
    password: t.string({ required: true }),
  }),
  resolve: (input, context) => login(context, input),
  payload: (t) => ({
    token: t.exposeString('token', { description: 'Send it as `Authorization: Bearer <token>`.' }),
    user: t.expose('user', { type: UserType }),
  }),
});

mutation('deleteAccount', {
  description:
    "Deletes the viewer's account for good, and its system if no other account shares it. Needs a login. Not for a guild's owner or the last admin.",
  input: (t) => ({
    password: t.string({ required: true }),
    deleteMessages: t.boolean({
      description: 'Deletes messages and uploads too. Otherwise they stay, without a name.',
    }),
  }),
  resolve: ({ password, deleteMessages }, context) =>
    deleteAccount(context, password, deleteMessages ?? false),
  payload: deletedId,
});

mutation('deleteSystem', {
  description:
    "Deletes the viewer's system and all of its data for good. Its messages stay, under the account's name. Not with a system token.",
  resolve: (_, context) => deleteSystem(context),
  payload: deletedId,
});
