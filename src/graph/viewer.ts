import type { User } from '../db/models.js';
import type { MaybePromise } from '../lib/maybe-promise.js';
import { forbidden, Refusal } from './errors.js';

export interface Credential {
  /** A bearer token is a session id or an API token. An operator's is the id of the user to act as. */
  kind: 'bearer' | 'system' | 'operator';
  token: string;
  /** If it proves wrong, go on as anonymous instead of refusing. */
  optional?: boolean;
}

export function parseAuthorization(value: string | undefined): Credential | null {
  if (!value) return null;
  const bearer = /^bearer +(.*)$/i.exec(value)?.[1];
  return bearer === undefined
    ? { kind: 'system', token: value }
    : { kind: 'bearer', token: bearer };
}

/** Whom a credential stands for at present. */
export interface Identity {
  kind: 'anonymous' | 'session' | 'apiToken' | 'systemToken';
  user: User | null;
  /** The system that the viewer owns. */
  systemId: string | null;
  sessionId: string | null;
  /** Anyone who is not admitted may use the open fields only. */
  standing: 'admitted' | 'needsCredential' | 'badCredential' | 'unauthorized';
}

export type Answer = string | number | boolean | null;
export type Question<T extends Answer = Answer> = (identity: Identity) => MaybePromise<T>;
export type Notes = Map<string, { question: Question; answer: MaybePromise<Answer> }>;

/** The key of the question that tells all viewers apart. */
export const WHO = 'who';

const whoIsIt: Question = ({ kind, user, systemId, sessionId, standing }) =>
  `${kind} ${standing} ${user?.id ?? ''} ${systemId ?? ''} ${sessionId ?? ''}`;

function noCredential(): Refusal {
  return new Refusal('UNAUTHENTICATED', 'This needs a credential.', { reason: 'NO_CREDENTIAL' });
}

/**
 * Resolvers learn about the viewer only by asking. Given `notes`, the viewer records each question,
 * so that an event is rendered once for all subscribers whose answers are the same.
 */
export class Viewer {
  constructor(
    private readonly known: Identity,
    private readonly notes?: Notes,
  ) {}

  /** The same key must always name the same question, and only `mayAlterAccess` may change its answer. */
  ask<T extends Answer>(key: string, question: Question<T>): MaybePromise<T> {
    const noted = this.notes?.get(key);
    if (noted) return noted.answer as MaybePromise<T>;
    const answer = question(this.known);
    this.notes?.set(key, { question, answer });
    return answer;
  }

  /** Everything at once. An event that needs this is rendered for each subscriber anew. */
  get identity(): Identity {
    if (this.notes) void this.ask(WHO, whoIsIt);
    return this.known;
  }

  get user(): User | null {
    return this.identity.user;
  }

  get isAdmin(): boolean {
    return this.askNow('admin', ({ user }) => user?.isAdmin ?? false);
  }

  get standing(): Identity['standing'] {
    return this.askNow('standing', ({ standing }) => standing);
  }

  is(userId: string): boolean {
    return this.askNow(`is ${userId}`, ({ user }) => user?.id === userId);
  }

  owns(systemId: string): boolean {
    if (!this.notes) return this.known.systemId === systemId;
    return this.askNow(`owns ${systemId}`, (identity) => identity.systemId === systemId);
  }

  requireAdmission(): void {
    switch (this.standing) {
      case 'admitted':
        return;
      case 'needsCredential':
        throw noCredential();
      case 'badCredential':
        throw new Refusal('UNAUTHENTICATED', 'The credential is unknown, expired or revoked.', {
          reason: 'BAD_CREDENTIAL',
        });
      case 'unauthorized':
        throw new Refusal('NOT_AUTHORIZED', 'An admin has yet to authorize this account.');
    }
  }

  requireCredential(): Identity {
    this.requireAdmission();
    if (this.identity.kind === 'anonymous') throw noCredential();
    return this.known;
  }

  requireUser(): User {
    const { user } = this.requireCredential();
    if (user) return user;
    throw forbidden('WRONG_CREDENTIAL_KIND', 'This needs an account, not a system token.');
  }

  /** For managing passwords, sessions and system tokens. */
  requireSession(): User {
    const user = this.requireUser();
    if (this.known.kind === 'session') return user;
    throw forbidden('WRONG_CREDENTIAL_KIND', 'This needs a login, not an API token.');
  }

  /** For leaving, which a closed server allows even to those who are not authorized. */
  requireAnySession(): User {
    const { kind, user } = this.identity;
    return kind === 'session' && user ? user : this.requireSession();
  }

  requireAdmin(): User {
    const user = this.requireUser();
    if (user.isAdmin) return user;
    throw forbidden('MUST_BE_ADMIN', 'Only a server admin may do this.');
  }

  private askNow<T extends Answer>(key: string, question: (identity: Identity) => T): T {
    return this.ask(key, question) as T;
  }
}
