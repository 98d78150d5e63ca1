import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import WebSocket from 'ws';
import type { Client } from '../support/client.js';
import { Inbox } from '../support/inbox.js';
import { uniqueName, type TestServer } from '../support/server.js';

export const UNKNOWN_ID = '1000000000000000000';

/** For `expect.poll`, whose one second is too little on a busy machine. */
export const PATIENTLY = { timeout: 20_000 };

/** Calls a route such as "GET /users" as a Decent client does, with the session in its header. */
export function call(client: Client, route: string, body?: unknown) {
  const [method, path] = route.split(' ');
  const headers: Record<string, string> = client.token ? { 'x-session-id': client.token } : {};
  return client.with(undefined).http(method, `/api${path}`, body, headers);
}

/** The body of an answer that must have the given status. */
export async function ok(client: Client, route: string, body?: unknown, status = 200) {
  const answer = await call(client, route, body);
  expect(answer.status, `${route}: ${answer.text}`).toBe(status);
  return answer.json;
}

export function summary({ status, json }: { status: number; json: any }) {
  const { code, missing, invalidParameter } = json?.error ?? {};
  return [status, code, missing ?? invalidParameter].filter(Boolean).join(' ');
}

/** The status, with an error's code and the parameter that it names: "400 INVALID_NAME". */
export async function outcome(client: Client, route: string, body?: unknown) {
  return summary(await call(client, route, body));
}

export function withSession(server: TestServer, token: string) {
  return Object.assign(server.anonymous.with(undefined), { token });
}

export async function send(client: Client, channelID: string, text = 'hello'): Promise<string> {
  return (await ok(client, 'POST /messages', { channelID, text }, 201)).messageID;
}

export async function readMessage(client: Client, id: string) {
  return (await ok(client, `GET /messages/${id}`)).message;
}

export async function readUser(client: Client, id: string) {
  return (await ok(client, `GET /users/${id}`)).user;
}

export function ids(items: { id: string }[]) {
  return items.map(({ id }) => id);
}

/** A channel of the home guild that only its owner and the given user may view. */
export function privateChannel(server: TestServer, insider: Client) {
  const overwrites = [
    { targetId: server.homeGuildId, deny: ['VIEW_CHANNEL'] },
    { targetId: insider.id, allow: ['VIEW_CHANNEL'] },
  ];
  return server.channel({ overwrites });
}

/** A channel in a new guild of the given user. */
export async function foreignChannel(owner: Client): Promise<string> {
  const { guild } = await owner.mutate('createGuild', { name: 'Elsewhere' }, 'guild { id }');
  const input = { guildId: guild.id, name: 'general' };
  return (await owner.mutate('createChannel', input, 'channel { id }')).channel.id;
}

export async function sendByGraphql(client: Client, channelId: string, text: string) {
  const { message } = await client.mutate('sendMessage', { channelId, text }, 'message { id }');
  return message.id as string;
}

export interface Frame {
  evt: string;
  data?: any;
}

export type DecentSocket = Awaited<ReturnType<typeof openSocket>>;

/** A signed-out socket that closes with the test. Presence is kept apart from the other events. */
export async function openSocket({ url }: { url: string }) {
  const socket = new WebSocket(url.replace('http', 'ws'));
  const [pings, presence, events] = [new Inbox<Frame>(), new Inbox<Frame>(), new Inbox<Frame>()];
  socket.on('message', (text) => {
    const frame: Frame = JSON.parse(String(text));
    if (frame.evt === 'pingdata') pings.push(frame);
    else (/^user\/o(n|ff)line$/.test(frame.evt) ? presence : events).push(frame);
  });
  socket.on('close', (code) => [pings, presence, events].forEach((inbox) => inbox.end(code)));
  onTestFinished(() => socket.terminate());
  await pings.next();

  function pong(sessionID: unknown) {
    socket.send(JSON.stringify({ evt: 'pongdata', data: { sessionID } }));
  }
  return {
    socket,
    pings,
    presence,
    events,
    pong,
    /** Resolves once the server has read every frame sent so far. */
    async flush() {
      socket.ping();
      await once(socket, 'pong');
    },
    sees: (evt: string, { id }: Client) =>
      presence.until((frame) => frame.evt === evt && frame.data.userID === id),
  };
}

/** A socket of a user who had none. */
export async function signedInSocket(server: { url: string }, user: Client) {
  const socket = await openSocket(server);
  socket.pong(user.token);
  await socket.sees('user/online', user);
  return socket;
}

/** All that each socket has got since it was last asked, presence aside. */
export async function received(server: TestServer, ...sockets: DecentSocket[]) {
  const shortcode = uniqueName('marker');
  await server.admin.mutate('createEmote', { shortcode, imageUrl: '/marker.png' });
  const isMarker = ({ data }: Frame) => data.emote?.shortcode === shortcode;
  const frames = await Promise.all(sockets.map(({ events }) => events.until(isMarker)));
  return frames.map((own) => own.filter(({ data }) => !data.emote?.shortcode.startsWith('marker')));
}
