import type { Graph } from '../graph/graph.js';
import type { Credential } from '../graph/viewer.js';
import { dataOf } from '../rest/bridge.js';

/** Fills the demo as a client would: through GraphQL, with a session. */
export class DemoAccount {
  constructor(
    private readonly graph: Graph,
    private readonly credential: Credential | null = null,
    readonly id = '',
  ) {}

  async run<Data>(query: string, input?: object): Promise<Data> {
    // Without an address, no rate limit applies.
    const context = await this.graph.visit(this.credential, null);
    return dataOf(await this.graph.execute(context, this.graph.prepare(query), { input })) as Data;
  }

  async mutate<Payload>(name: string, input: object, selection = '__typename'): Promise<Payload> {
    const inputType = `${name.charAt(0).toUpperCase()}${name.slice(1)}Input`;
    const query = `mutation ($input: ${inputType}!) { payload: ${name}(input: $input) { ${selection} } }`;
    return (await this.run<{ payload: Payload }>(query, input)).payload;
  }

  /** Runs a mutation and returns the id of its payload's `field`. */
  async make(name: string, field: string, input: object): Promise<string> {
    const selection = `made: ${field} { id }`;
    return (await this.mutate<{ made: { id: string } }>(name, input, selection)).made.id;
  }

  say(channelId: string, text: string, replyToId?: string): Promise<string> {
    return this.make('sendMessage', 'message', { channelId, text, replyToId });
  }

  async login(username: string, password: string): Promise<DemoAccount> {
    const { token, user } = await this.mutate<{ token: string; user: { id: string } }>(
      'login',
      { username, password },
      'token user { id }',
    );
    return new DemoAccount(this.graph, { kind: 'bearer', token }, user.id);
  }
}
