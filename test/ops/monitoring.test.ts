import { expect, onTestFinished, test } from 'vitest';
import { graphqlSocket } from '../limits/sockets.js';
import { PASSWORD, startTestServer, useOwnServer } from '../support/server.js';

const metricsToken = 'token-for-the-metrics';
const server = useOwnServer({ metricsToken, logLevel: 'trace' });

function scrape() {
  return server.anonymous.with(`Bearer ${metricsToken}`).http('GET', '/metrics');
}

test('health needs no credential, and there are no metrics by default', async () => {
  const { anonymous, admin, close } = await startTestServer();
  onTestFinished(close);
  const healthy = { status: 200, json: { status: 'ok' } };

  expect(await anonymous.http('GET', '/healthz')).toMatchObject(healthy);
  expect(await anonymous.http('GET', '/readyz')).toMatchObject(healthy);
  expect((await admin.http('GET', '/metrics')).status).toBe(404);
});

test('metrics need their own token, and count requests and sockets', async () => {
  await graphqlSocket(server.anonymous);
  await server.anonymous.http('GET', '/v1/s/aaaaa');

  for (const client of [server.anonymous, server.admin, server.admin.with(metricsToken)]) {
    expect((await client.http('GET', '/metrics')).status).toBe(401);
  }
  const { text } = await scrape();
  expect(text).toMatch(/^tutti_sockets 1$/m);
  expect(text).toMatch(/^tutti_http_request_seconds_count.*GET \/v1\/s\/:\w+",status="404"} 1$/m);
});

test('no credential reaches the log or the metrics, wherever it is sent', async () => {
  const { owner, token: systemToken } = await server.system();
  const { token: apiToken } = await owner.mutate('createApiToken', undefined, 'token');
  const secrets = [PASSWORD, metricsToken, owner.token, systemToken, apiToken];

  for (const secret of secrets) {
    const escaped = encodeURIComponent(secret);
    for (const client of [owner.with(secret), owner.with(`Bearer ${secret}`)]) {
      for (const path of ['/api/sessions/', '/api/channels?sessionID=', '/v1/s/', '/v2/', '/']) {
        await client.http('GET', path + escaped, undefined, { 'x-session-id': secret });
      }
      await client.http('POST', '/api/sessions', `{"password":"${secret}`);
      await client.refused('login', { username: secret, password: secret });
      const { graphql, send, inbox } = await graphqlSocket(client);
      await graphql(`{ "${secret}`);
      send({ type: 'next', id: secret, payload: { secret } });
      await inbox.ended;
    }
  }

  const written = JSON.stringify(server.logs) + (await scrape()).text;
  expect(server.logs.filter(({ msg }) => msg === 'request').length).toBeGreaterThan(60);
  for (const secret of secrets) {
    expect(written).not.toContain(secret);
    expect(written).not.toContain(encodeURIComponent(secret));
  }
});
