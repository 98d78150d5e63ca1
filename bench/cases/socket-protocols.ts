import type { Protocol } from '../load/audience.js';
import { bearer } from '../load/call.js';

export const bareProtocol: Protocol = {
  path: '/',
  greet(_socket, _session, joined) {
    joined();
    return () => undefined;
  },
};

/** The server does not acknowledge a sign-in, so a socket has joined once it is greeted. */
export const decentProtocol: Protocol = {
  path: '/',
  greet(socket, sessionID, joined) {
    let greeted = false;
    return () => {
      if (greeted) return;
      greeted = true;
      if (sessionID) socket.send({ evt: 'pongdata', data: { sessionID } });
      joined();
    };
  },
};

const SUBSCRIPTION = `subscription ($id: ID!, $after: String) {
  channelEvents(channelId: $id, after: $after) {
    cursor
    ... on MessageCreated { message { id text createdAt proxiedAs { id name } } }
  }
}`;

/** graphql-ws does not acknowledge a subscription; `after` ensures that none starts too late. */
export function graphqlProtocol(channelId: string, after: string): Protocol {
  return {
    path: '/graphql',
    subprotocol: 'graphql-transport-ws',
    greet(socket, session, joined) {
      socket.send({
        type: 'connection_init',
        payload: bearer(session),
      });
      return (frame) => {
        const { type } = JSON.parse(frame.toString()) as { type: string };
        if (type === 'connection_ack') {
          const variables = { id: channelId, after };
          socket.send({ id: '1', type: 'subscribe', payload: { query: SUBSCRIPTION, variables } });
          joined();
        } else if (type === 'ping') socket.send({ type: 'pong' });
        else throw new Error(`A subscriber got an unexpected frame: ${frame.toString()}`);
      };
    },
  };
}
