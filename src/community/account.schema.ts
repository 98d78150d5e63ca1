import { UserType } from '../accounts/user.schema.js';
import { updateUser } from '../accounts/users.js';
import { builder } from '../graph/builder.js';
import type { Context } from '../graph/context.js';
import { deletedId, itself, mutation } from '../graph/mutation.js';
import { loadServer } from '../graph/server-record.js';
import { accessGuild } from '../guilds/access.js';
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

async function requireVoiceAtHome(context: Context): Promise<void> {
  const { homeGuildId } = await loadServer(context.rows);
  (await accessGuild(context, homeGuildId))?.requireUnsanctioned();
}

const PasswordChangeInput = builder.inputType('PasswordChangeInput', {
  fields: (t) => ({
    old: t.string({ required: true, description: "The user's own, even when an admin asks." }),
    new: t.string({ required: true, description: 'At least 6 characters.' }),
  }),
});

mutation('updateUser', {
  description: 'For the user and for server admins.',
  input: (t) => ({
    id: t.id({ required: true }),
    email: t.string({ description: 'Up to 254 characters, stored in lower case.' }),
    flair: t.string({
      description: 'Up to 50 characters. Not while muted or banned in the home guild.',
    }),
    password: t.field({
      type: PasswordChangeInput,
      description: 'Needs a login. Sessions stay valid.',
    }),
    isAdmin: t.boolean({ description: 'For admins.' }),
    authorized: t.boolean({ description: 'For admins, while the server requires authorization.' }),
  }),
  resolve: (input, context) => updateUser(context, input, () => requireVoiceAtHome(context)),
  payload: (t) => ({ user: t.field({ type: UserType, resolve: itself }) }),
});

mutation('deleteAccount', {
  description:
    "Deletes the viewer's account for good, and its system if no other account shares it. Needs a login, authorized or not. Not for a guild's owner or the last admin.",
  open: true,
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
