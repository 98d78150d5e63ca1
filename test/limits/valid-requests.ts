import { PNG } from '../ops/samples.js';
import { PASSWORD } from '../support/server.js';
import { OUTSIDE_ID, SOME_TIME, type World } from './world.js';

const IMAGE = 'https://localhost/a.png';

/** The value of a path's parameter, by its own name or else by the segment before it. */
function parameters({ ids, users }: World): Record<string, string> {
  return {
    '#userId': ids.user,
    ':fileName': 'dot.png',
    'username-available': 'free',
    a: OUTSIDE_ID,
    backups: ids.backup,
    channels: ids.channel,
    emotes: ids.emote,
    groups: ids.group,
    guilds: ids.guild,
    m: ids.member,
    members: ids.member,
    messages: ids.message,
    msg: OUTSIDE_ID,
    pins: ids.pinned,
    reports: ids.report,
    s: ids.system,
    sessions: users.admin.token,
    switches: ids.switch,
    systems: ids.system,
    uploads: ids.upload,
    users: users.admin.id,
  };
}

/** The path's segments, with real ids for its parameters. */
export function validSegments(pattern: string, world: World) {
  const known = parameters(world);
  if (pattern.startsWith('/v2/messages')) known.messages = OUTSIDE_ID;
  return pattern
    .split('/')
    .map((part, at, parts) => (/^[:#]/.test(part) ? (known[part] ?? known[parts[at - 1]]) : part));
}

function imageForm() {
  const form = new FormData();
  form.set('image', new Blob([PNG], { type: 'image/png' }), 'dot.png');
  return form;
}

/** A body with which the route succeeds. The first match counts. */
export function validBody(route: string, { ids }: World): unknown {
  const entry = { name: 'Pear', display_name: 'P', description: 'text', color: 'ff0000' };
  const member = {
    ...entry,
    avatar_url: IMAGE,
    birthday: '2000-01-01',
    pronouns: 'it',
    keep_proxy: true,
    proxy_tags: [{ prefix: '[', suffix: ']' }],
  };
  const system = { ...entry, tag: 'O', avatar_url: IMAGE };
  const privacy = { description_privacy: 'private' };
  const account = { username: 'bob', password: PASSWORD };
  const bodies: [RegExp, unknown][] = [
    [/v1\/m/, { ...member, ...privacy, prefix: undefined, privacy: undefined }],
    [/v1\/s\/switches/, { members: [ids.member] }],
    [/v1\/s/, { ...system, ...privacy, tz: 'UTC' }],

    [/v2.*\/groups\/(add|remove|overwrite)/, [ids.group]],
    [/v2.*\/members(\/add|\/remove|\/overwrite)|switches\/.*members/, [ids.member]],
    [/v2.*switches/, { members: [ids.member], timestamp: SOME_TIME }],
    [/v2.*autoproxy/, { autoproxy_mode: 'member', autoproxy_member: ids.member }],
    [/v2.*guilds/, { display_name: 'P', avatar_url: IMAGE, tag: 'O', keep_proxy: true }],
    [/v2.*settings/, { timezone: 'UTC', latch_timeout: 60, description_templates: ['text'] }],
    [/v2\/members/, { ...member, privacy, banner: IMAGE, webhook_avatar_url: IMAGE }],
    [/v2\/groups/, { ...entry, privacy, icon: IMAGE }],
    [/v2\/systems/, { ...system, privacy }],

    [/guilds.*(reports|kick|ban)$/, { type: 3, reason: 'noise', attachment: IMAGE }],
    [/guilds.*permissions/, { perm: '+sp.chat.*', role_ids: [ids.role], roles: undefined }],
    [/guilds.*settings/, { prefix: '!', autorole: ids.role, modlogchannel: ids.channel }],
    [/backups\/toggle/, { enabled: true }],
    [/presence/, { game: 'chess', status: 'idle' }],
    [/noguildinvite/, { guild_id: ids.club, invite_code: ids.invite, message: 'Welcome' }],

    [/upload-image/, imageForm()],
    [/api\/messages/, { channelID: ids.channel, text: 'hello', sessionID: undefined }],
    [/pins/, { messageID: ids.message }],
    [/api\/channels/, { name: 'renamed' }],
    [/POST \/api\/users/, { ...account, username: 'newcomer' }],
    [
      /api\/users/,
      {
        password: { old: PASSWORD, new: PASSWORD },
        email: 'a@localhost',
        flair: 'new',
        permissionLevel: 'admin',
        authorized: undefined,
      },
    ],
    [/api\/sessions/, account],
    [/api\/emotes/, { shortcode: 'new', imageURL: IMAGE }],
    [/api\/settings/, { name: 'Orchard', authorizationMessage: 'Wait' }],
  ];
  return bodies.find(([pattern]) => pattern.test(route))?.[1] ?? {};
}
