import { auditServer } from 'graphql-http';
import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';

const server = useServer();

test('every audit of the GraphQL over HTTP specification passes', async () => {
  const results = await auditServer({ url: `${server.url}/graphql` });

  const failures = results.flatMap((result) =>
    result.status === 'ok' ? [] : `${result.name}: ${result.reason}`,
  );
  expect(failures).toEqual([]);
  expect(results.length).toBeGreaterThan(50);
});
