import { parse, validate } from 'graphql';
import { expect, test } from 'vitest';
import '../../src/rest/apis.js';
import { fixedOperations } from '../../src/rest/bridge.js';
import { schema } from '../../src/schema.js';

test('every operation of the legacy APIs is valid', () => {
  expect(fixedOperations.length).toBeGreaterThan(100);
  const errors = fixedOperations.flatMap(({ query }) => validate(schema, parse(query)));
  expect(errors.map(({ message }) => message)).toEqual([]);
});
