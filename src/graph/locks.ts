/** The names under which writes take turns. */
export const locks = {
  server: 'server',
  /** Usernames, who is an admin, and who is linked to which system. */
  accounts: 'accounts',
  /** The ids and UUIDs that imports claim. */
  imports: 'imports',
  presence: 'presence',
  user: (id: string): string => `user:${id}`,
  system: (id: string): string => `system:${id}`,
  /** Everything in a guild, its messages included. */
  guild: (id: string): string => `guild:${id}`,
} as const;
