import type { Client } from '../support/client.js';

/** The smallest PNG: one transparent pixel. */
export const PNG =
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYAAAAAYAAjCB0C8AAAAASUVORK5CYII=';

export async function send(
  sender: Client,
  channelId: string,
  text: string,
  input: object = {},
  selection = 'id',
) {
  const fields = { channelId, text, ...input };
  return (await sender.mutate('sendMessage', fields, `message { ${selection} }`)).message;
}

export async function sendEach(sender: Client, channelId: string, texts: string[]) {
  const sent: string[] = [];
  for (const text of texts) sent.push((await send(sender, channelId, text)).id);
  return sent;
}

export async function readChannel(viewer: Client, id: string, selection: string) {
  return (await viewer.data(`{ channel(id: "${id}") { ${selection} } }`)).channel;
}

export async function readMessage(viewer: Client, id: string, selection = 'text') {
  return (await viewer.data(`{ message(id: "${id}") { ${selection} } }`)).message;
}

export function texts({ nodes }: { nodes: { text: string }[] }) {
  return nodes.map(({ text }) => text);
}

export async function history(viewer: Client, channelId: string) {
  return texts((await readChannel(viewer, channelId, 'messages { nodes { text } }')).messages);
}

export async function search(viewer: Client, query: string, args = '') {
  const operation = `query ($query: String!) { searchMessages(query: $query ${args}) { nodes { text } } }`;
  return texts((await viewer.data(operation, { query })).searchMessages);
}

export async function mentionsOf(user: Client, viewer = user) {
  const data = await viewer.data(`{ user(id: "${user.id}") { mentions { nodes { text } } } }`);
  return texts(data.user.mentions);
}
