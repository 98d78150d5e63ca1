import { createClient, type Client as SocketClient } from 'graphql-ws';
import { expect } from 'vitest';
import WebSocket from 'ws';
import { send } from './http.js';
import { Inbox } from './inbox.js';

/** Talks to a server with one credential, or none. */
export class Client {
  id = '';
  username = '';
  /** The session id, after `login`. */
  token = '';

  constructor(
    readonly url: string,
    readonly authorization?: string,
    private readonly sockets = new Set<SocketClient>(),
  ) {}

  with(authorization: string | undefined) {
    return new Client(this.url, authorization, this.sockets);
  }

  /** The same user on another node. */
  at(url: string) {
    const { id, username, token } = this;
    return Object.assign(new Client(url, this.authorization, this.sockets), {
      id,
      username,
      token,
    });
  }

  async login(username: string, password: string) {
    const { token, user } = await this.mutate('login', { username, password }, 'token user { id }');
    return Object.assign(this.with(`Bearer ${token}`), { id: user.id, username, token });
  }

  /** Any HTTP request. A body that is neither text, bytes nor a form goes as JSON. */
  http(method: string, path: string, body?: unknown, headers: Record<string, string> = {}) {
    const { authorization } = this;
    return send(method, this.url + path, body, {
      ...(authorization !== undefined && { authorization }),
      ...headers,
    });
  }

  /** The whole GraphQL response. */
  async graphql(query: string, variables?: object) {
    return (await this.http('POST', '/graphql', { query, variables })).json;
  }

  /** The data of a response that must have no errors. */
  async data(query: string, variables?: object) {
    const { data, errors } = await this.graphql(query, variables);
    expect(errors).toBeUndefined();
    return data;
  }

  /** The payload of a mutation that must succeed. */
  async mutate(name: string, input?: object, selection = '__typename') {
    return (await this.data(mutationText(name, input, selection), { input }))[name];
  }

  /** The message and extensions of a mutation that must fail. */
  async refused(name: string, input?: object) {
    const { errors } = await this.graphql(mutationText(name, input, '__typename'), { input });
    expect(errors, `${name} should be refused`).toHaveLength(1);
    return { message: errors[0].message, ...errors[0].extensions };
  }

  async cursor(): Promise<string> {
    return (await this.data('{ cursor }')).cursor;
  }

  /**
   * Subscribes through graphql-ws, on a socket of its own. If the query declares `$after` and none
   * is given, it starts from now, so that no later write can be missed. The inbox gets each event's
   * root field, and ends with the errors, the close event or nothing.
   */
  async subscribe(query: string, variables: Record<string, unknown> = {}) {
    const after =
      query.includes('$after') && !('after' in variables) ? { after: await this.cursor() } : {};
    const socket = createClient({
      url: `${this.url.replace('http', 'ws')}/graphql`,
      webSocketImpl: WebSocket,
      retryAttempts: 0,
      connectionParams: { authorization: this.authorization },
    });
    this.sockets.add(socket);
    const inbox = new Inbox();
    const stop = socket.subscribe(
      { query, variables: { ...variables, ...after } },
      {
        next: ({ data, errors }) =>
          errors ? inbox.end(errors) : inbox.push(Object.values(data!)[0]),
        error: (reason) => inbox.end(reason),
        complete: () => inbox.end(),
      },
    );
    return Object.assign(inbox, { stop });
  }

  async closeSockets() {
    await Promise.allSettled([...this.sockets].map(async (socket) => socket.dispose()));
    this.sockets.clear();
  }
}

function mutationText(name: string, input: object | undefined, selection: string) {
  if (!input) return `mutation { ${name} { ${selection} } }`;
  const type = `${name[0].toUpperCase()}${name.slice(1)}Input`;
  return `mutation ($input: ${type}!) { ${name}(input: $input) { ${selection} } }`;
}
