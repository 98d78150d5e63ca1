import type { Server, User } from '../db/models.js';
import type { Rows } from '../events/rows.js';
import { loadServer } from '../graph/server-record.js';
import type { Credential, Identity } from '../graph/viewer.js';
import { after, all, type MaybePromise } from '../lib/maybe-promise.js';
import { claimsOf } from './api-tokens.js';
import { apiTokenSalt, sessionById, systemByTokenHash, userById } from './loaders.js';
import { sessionIdOf } from './session-tokens.js';
import { hashSystemToken } from './system-tokens.js';

type Lookup = (rows: Rows, server: Server, credential: Credential) => MaybePromise<Identity | null>;

const NOBODY = { kind: 'anonymous', user: null, systemId: null, sessionId: null } as const;

function standingOf(server: Server, authorized: boolean): Identity['standing'] {
  return authorized || !server.requireAuthorization ? 'admitted' : 'unauthorized';
}

function asUser(server: Server, user: User | null, sessionId: string | null): Identity | null {
  if (!user) return null;
  const standing = standingOf(server, user.authorized);
  return {
    kind: sessionId === null ? 'apiToken' : 'session',
    user,
    systemId: standing === 'admitted' ? user.systemId : null,
    sessionId,
    standing,
  };
}

/** A subscription is identified again and again; its signature needs checking only once. */
const checkedSessions = new WeakMap<Credential, { secret: Uint8Array; id: string | null }>();

const bySession: Lookup = (rows, server, credential) => {
  let checked = checkedSessions.get(credential);
  if (checked?.secret !== server.secret) {
    checked = { secret: server.secret, id: sessionIdOf(server.secret, credential.token) };
    checkedSessions.set(credential, checked);
  }
  if (checked.id === null) return null;
  return after(rows.get(sessionById, checked.id), (session) => {
    if (!session || session.expiresAt.getTime() <= Date.now()) return null;
    return after(rows.get(userById, session.userId), (user) => asUser(server, user, session.id));
  });
};

const byApiToken: Lookup = (rows, server, { token }) =>
  after(claimsOf(server.secret, token), (claims) => {
    if (!claims || claims.expiresAt <= Date.now()) return null;
    const stored = all([rows.get(apiTokenSalt, claims.userId), rows.get(userById, claims.userId)]);
    return after(stored, ([salt, user]) =>
      salt === claims.salt ? asUser(server, user, null) : null,
    );
  });

const bySystemToken: Lookup = (rows, server, { token }) =>
  after(rows.get(systemByTokenHash, hashSystemToken(token)), (system) => {
    if (!system) return null;
    const standing = standingOf(server, system.hasAuthorizedUser);
    return { ...NOBODY, kind: 'systemToken', systemId: system.id, standing };
  });

/** Only the `tutti` command makes this credential. */
const byOperator: Lookup = (rows, _, { token }) =>
  after(
    rows.get(userById, token),
    (user) =>
      user && {
        kind: 'session',
        user,
        systemId: user.systemId,
        sessionId: null,
        standing: 'admitted',
      },
  );

function lookupFor({ kind, token }: Credential): Lookup {
  if (kind === 'operator') return byOperator;
  if (kind === 'system') return bySystemToken;
  return token.includes('.') ? byApiToken : bySession;
}

/** Resolves any of the three credentials, or none, to one identity. */
export function identify(rows: Rows, credential: Credential | null): MaybePromise<Identity> {
  return after(loadServer(rows), (server) => {
    const anonymous = server.requireAuthorization ? 'needsCredential' : 'admitted';
    if (!credential) return { ...NOBODY, standing: anonymous };
    const isIgnored = credential.optional && !server.requireAuthorization;
    return after(
      lookupFor(credential)(rows, server, credential),
      (identity): Identity =>
        identity ?? { ...NOBODY, standing: isIgnored ? 'admitted' : 'badCredential' },
    );
  });
}
