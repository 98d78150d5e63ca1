import type { Client } from '../support/client.js';

/** The kind of credential that the server takes a client's for, or why it refuses it. */
export async function credentialOf(client: Client) {
  const { data, errors } = await client.graphql('{ viewer { credential } }');
  return errors ? errors[0].extensions.reason : data.viewer.credential;
}

export const VIEWER_EVENTS = `subscription ($after: String) {
  viewerEvents(after: $after) { __typename ... on UserAdded { user { id } } ... on UserRemoved { userId } }
}`;

/** Resolves once the subscription is live, which the user's coming online shows. */
export async function follow(user: Client) {
  const events = await user.subscribe(VIEWER_EVENTS);
  await events.until(({ __typename }) => __typename === 'PresenceUpdated');
  return events;
}

export const REVOKED = [{ extensions: { code: 'UNAUTHENTICATED', reason: 'BAD_CREDENTIAL' } }];
