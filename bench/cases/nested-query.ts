import { graphql } from '../load/call.js';
import { systemKind } from './read-kinds.js';

const SYSTEM_PAGE = `query SystemPage($id: ID!) {
  system(id: $id) {
    id name description tag avatarUrl
    fronters { id name avatarUrl color }
    members(first: 100) {
      nodes { id name displayName pronouns description color avatarUrl proxyTags { prefix suffix } }
    }
    switches(first: 10) { nodes { timestamp members { id name } } }
  }
}`;

export const nestedQuery = systemKind('graphql', 'Nested GraphQL query', (owner, caller) =>
  graphql(SYSTEM_PAGE, { id: owner.systemId }, caller?.session),
);
