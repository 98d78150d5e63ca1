import { GraphQLError } from 'graphql';
import { formatTime, parseTime } from '../lib/time.js';
import { builder } from './builder.js';

builder.scalarType('DateTime', {
  description:
    'An ISO 8601 time, exact to the microsecond. Output is UTC and always has a fraction; input without an offset is UTC.',
  serialize: formatTime,
  parseValue(value) {
    const time = typeof value === 'string' ? parseTime(value) : null;
    if (time === null) throw new GraphQLError('Expected a time such as "2026-01-31T12:00:00Z".');
    return time;
  },
});
