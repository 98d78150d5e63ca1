import { post } from '../load/call.js';
import { systemKind } from './read-kinds.js';
import { bearer } from './rest-calls.js';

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
  post('/graphql', bearer(caller), { query: SYSTEM_PAGE, variables: { id: owner.systemId } }),
);
