/** What GraphiQL opens with. Run from top to bottom, they all work on a new server. */
export const EXAMPLES = `# Welcome to Tutti. Press the play button and pick an operation.

query Hello {
  server {
    name
    version
    homeGuild { id channels { id name } }
  }
  viewer {
    user { id username }
    system { id name fronters { name } }
  }
}

# Everything that you may see, live. Leave it running while you use another tab.
subscription Watch {
  viewerEvents {
    __typename
    cursor
    ... on UserAdded { user { username } }
    ... on MemberCreated { member { name } }
    ... on SwitchLogged { switch { timestamp members { name } } }
    ... on MessageCreated { message { displayName text } }
  }
}

# Choose a name and a password of your own. After a login, the rest of the request is signed in.
# For later requests, put this under Headers: { "Authorization": "Bearer <token>" }
mutation Start {
  register(input: { username: "demo", password: "change-me" }) { user { id } }
  login(input: { username: "demo", password: "change-me" }) { token }
  createSystem(input: { name: "Orchard" }) { system { id } }
  createMember(input: { name: "Apple", proxyTags: [{ prefix: "[", suffix: "]" }] }) {
    member { id name }
  }
}
`;
