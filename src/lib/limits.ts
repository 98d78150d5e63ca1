const KIB = 1024;
const MIB = 1024 * KIB;

/** Every size limit. docs/limits.md lists them for users. */
export const limits = {
  bodyBytes: MIB,
  /** A signed-in GraphQL request may carry an upload or an import file. */
  signedInBodyBytes: 48 * MIB,
  frameBytes: 256 * KIB,
  uploadBytes: 10_000_000,
  importBytes: 32 * MIB,

  queryLength: 100_000,
  queryTokens: 4000,
  queryDepth: 20,
  queryAliases: 50,
  /** Validation compares every pair of fields that share a name. */
  queryRepeats: 250,
  queryCost: 250_000,
  /** List items, plus a unit for each 100 characters of message text, counted while running. */
  resultSize: 250_000,

  subscriptionsPerSocket: 100,
  socketsPerAddress: 200,
  socketBufferBytes: MIB,
  subscriberBacklog: 1000,
  subscriberStallSeconds: 30,

  membersPerSystem: 1000,
  groupsPerSystem: 250,
  membersPerSwitch: 150,
  switchesPerImport: 250_000,
  accountsPerSystem: 100,
  /** Ids and UUIDs from imported files that also lead to a system. */
  aliasesPerSystem: 20,
  guildSettingsPerSystem: 200,
  sessionsPerUser: 1000,
  guildsPerUser: 100,
  channelsPerGuild: 500,
  rolesPerGuild: 250,
  invitesPerGuild: 1000,
  overwritesPerChannel: 250,
  rulesPerRole: 200,
  messageLength: 100 * KIB,
  reactionsPerMessage: 20,
  pinsPerChannel: 250,
} as const;

/** How many of each an address may use, in how many seconds. */
export const rates = {
  request: { points: 1200, duration: 60 },
  write: { points: 300, duration: 60 },
  password: { points: 10, duration: 60 },
  register: { points: 10, duration: 3600 },
  bulk: { points: 30, duration: 600 },
} as const;

export type RateName = keyof typeof rates;
