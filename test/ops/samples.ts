/** An image of one pixel. */
export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);

export const UPLOAD = {
  fileName: 'dot.png',
  contentType: 'image/png',
  base64: PNG.toString('base64'),
};

export const MESSAGES = `subscription ($channelId: ID!, $after: String) {
  channelEvents(channelId: $channelId, after: $after) {
    cursor
    ... on MessageCreated { message { id text } }
  }
}`;

export function textsOf(events: { message?: { text: string } }[]) {
  return events.flatMap(({ message }) => message?.text ?? []);
}

/** A route of each REST API, by the API's name. */
export const READ_PATHS: Record<string, string> = {
  'pluralkit-v1': '/v1/s/aaaaa',
  'pluralkit-v2': '/v2/systems/aaaaa',
  shinpuru: '/api/me',
  decent: '/api/channels',
  uploads: '/uploads/1/dot.png',
};
