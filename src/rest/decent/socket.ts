import type { Refusal } from '../../graph/errors.js';
import type { Subscription } from '../../graph/subscriptions/hub.js';
import type { Sink } from '../../graph/subscriptions/subscriber.js';
import { isRecord } from '../../lib/collections.js';
import { CloseCode, type Connection } from '../../lib/connection.js';
import { SECOND_MS } from '../../lib/time.js';
import type { Bridge, Caller } from '../bridge.js';
import { formatEvent, homeEvents } from './events.js';

const PINGDATA = JSON.stringify({ evt: 'pingdata' });
const PINGDATA_EVERY_MS = 10 * SECOND_MS;

/** Null stands for signed out. */
type SessionId = string | null;

/** Undefined for a frame that says nothing about the session. */
function sessionIdIn(text: string): SessionId | undefined {
  let frame: unknown;
  try {
    frame = JSON.parse(text);
  } catch {
    return undefined;
  }
  if (!isRecord(frame) || frame.evt !== 'pongdata' || !isRecord(frame.data)) return undefined;
  const { sessionID } = frame.data;
  if (sessionID === null || sessionID === '') return null;
  return typeof sessionID === 'string' ? sessionID : undefined;
}

/**
 * Keeps one subscription open for the session that the client last named. Frames only set that
 * wish, so however fast they come, nothing queues up and one change is under way at most.
 */
class DecentSocket implements Sink {
  private wanted: SessionId = null;
  /** The wish that `subscription` serves. Undefined while none is running. */
  private served: SessionId | undefined;
  /** Kept after it ends, so that the next one carries on where it stopped. */
  private subscription: Subscription | undefined;
  private isSwitching = false;
  private retry: NodeJS.Timeout | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly bridge: Bridge,
  ) {}

  start(): void {
    const { socket } = this.connection;
    const pings = setInterval(() => this.send(PINGDATA), PINGDATA_EVERY_MS);
    socket.on('message', (data: Buffer, isBinary) => {
      const sessionId = isBinary ? undefined : sessionIdIn(data.toString());
      if (sessionId === undefined || sessionId === this.wanted) return;
      this.wanted = sessionId;
      void this.followWish();
    });
    socket.once('close', () => {
      clearInterval(pings);
      clearTimeout(this.retry);
      this.subscription?.close();
    });
    // Only now, so that a client that has had its first pingdata misses no event.
    void this.followWish().then(() => this.send(PINGDATA));
  }

  send(text: string): void {
    this.connection.send(text);
  }

  congestion(): Promise<void> | undefined {
    return this.connection.congestion();
  }

  fail({ code, details }: Refusal): void {
    if (!this.isOpen()) return;
    switch (code) {
      // The session has ended, so the next try signs the socket out.
      case 'UNAUTHENTICATED':
        this.served = undefined;
        this.retryIn(0);
        break;
      case 'UNAVAILABLE':
      case 'RATE_LIMITED':
        this.retryIn(details.retryAfterSeconds ?? 1);
        break;
      case 'SLOW_CONSUMER':
      case 'CURSOR_EXPIRED':
        this.connection.close(CloseCode.TryAgainLater, code);
        break;
      default:
        this.connection.close(CloseCode.InternalError, code);
    }
  }

  private isOpen(): boolean {
    return this.connection.isOpen;
  }

  private retryIn(seconds: number): void {
    clearTimeout(this.retry);
    this.retry = setTimeout(() => void this.followWish(), seconds * SECOND_MS);
  }

  private async followWish(): Promise<void> {
    if (this.isSwitching) return;
    this.isSwitching = true;
    while (this.isOpen() && this.served !== this.wanted) {
      const sessionId = this.wanted;
      try {
        await this.subscribeAs(sessionId);
      } catch (error) {
        this.fail(this.bridge.refusalOf(error));
        if (sessionId === this.wanted) break;
      }
    }
    this.isSwitching = false;
  }

  private async subscribeAs(sessionId: SessionId): Promise<void> {
    const caller = await this.visit(sessionId);
    if (!this.isOpen()) return;
    this.served = undefined;
    this.subscription = await caller.subscribe(homeEvents, {
      variables: { home: caller.facts.homeGuildId },
      format: formatEvent,
      sink: this,
      replacing: this.subscription,
    });
    this.served = sessionId;
    if (!this.isOpen()) this.subscription.close();
  }

  /** Signing in counts as a request. Signing out is never held back. */
  private async visit(sessionId: SessionId): Promise<Caller> {
    const { address } = this.connection;
    if (sessionId !== null) {
      await this.bridge.admit(address);
      const caller = await this.bridge.visit({ kind: 'bearer', token: sessionId }, address);
      if (caller.facts.standing !== 'badCredential') return caller;
    }
    return this.bridge.visit(null, address);
  }
}

export function serveSocket(connection: Connection, bridge: Bridge): void {
  new DecentSocket(connection, bridge).start();
}
