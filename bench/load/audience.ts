import { eachLimited } from './each-limited.js';
import { RawWebSocket } from './raw-websocket.js';
import type { Sample } from './sample.js';

const PATIENCE_MS = 60_000;
const JOINING_AT_ONCE = 100;
const DIGITS = 6;
const MARK = Buffer.from('event#');

/** What a client of one kind of socket says. */
export interface Protocol {
  path: string;
  subprotocol?: string;
  /** Returns what handles the frames that are not marked events. Either may call `joined`. */
  greet(
    socket: RawWebSocket,
    session: string | undefined,
    joined: () => void,
  ): (frame: Buffer) => void;
}

/** The text that makes a frame count as event `serial`. */
function markOf(serial: number): string {
  return MARK.toString() + String(serial).padStart(DIGITS, '0');
}

/** The same frame, for another event. */
export function withMark(frame: string, mark: string): string {
  return frame.replace(new RegExp(`${MARK.toString()}\\d+`), mark);
}

function serialIn(frame: Buffer): number | undefined {
  const at = frame.indexOf(MARK);
  if (at < 0) return undefined;
  return Number(frame.toString('latin1', at + MARK.length, at + MARK.length + DIGITS));
}

/** Subscribers who must each get every marked event once and in order, or the run fails. */
export class Audience {
  /** An event as a subscriber got it. */
  sampleFrame = '';
  private readonly sockets: RawWebSocket[] = [];
  private serial = 0;
  private sentAt = 0;
  private awaited = 0;
  private latencies: number[] = [];
  private allServed = (): void => undefined;
  private fail: (error: Error) => void = () => undefined;
  private readonly failure = new Promise<never>((_resolve, reject) => (this.fail = reject));

  constructor(
    private readonly port: number,
    private readonly publish: (mark: string) => Promise<unknown>,
  ) {
    // A failure between two steps is reported by the next.
    this.failure.catch(() => undefined);
  }

  get size(): number {
    return this.sockets.length;
  }

  /** Adds a subscriber for each session; an undefined one is anonymous. */
  async join(protocol: Protocol, sessions: readonly (string | undefined)[]): Promise<void> {
    await eachLimited(JOINING_AT_ONCE, sessions, (session) =>
      this.patiently(this.joinOne(protocol, session), () => 'A subscriber could not join.'),
    );
  }

  /** Publishes one event, and waits until every subscriber has it. */
  async deliverOne(): Promise<void> {
    const served = new Promise<void>((resolve) => (this.allServed = resolve));
    this.awaited = this.size;
    this.sentAt = performance.now();
    await this.patiently(
      Promise.all([this.publish(markOf(++this.serial)), served]),
      () => `Event ${this.serial} did not reach ${this.awaited} of ${this.size} subscribers.`,
    );
  }

  async deliver(events: number): Promise<Sample> {
    this.latencies = [];
    const since = performance.now();
    for (let sent = 0; sent < events; sent++) await this.deliverOne();
    return { seconds: (performance.now() - since) / 1000, latencies: this.latencies.splice(0) };
  }

  leave(): void {
    for (const socket of this.sockets) socket.close();
  }

  private joinOne(protocol: Protocol, session: string | undefined): Promise<void> {
    return new Promise((joined, reject) => {
      let lastSerial = this.serial;
      let onOtherFrame: (frame: Buffer) => void;
      const socket: RawWebSocket = new RawWebSocket({
        onOpen: () => (onOtherFrame = protocol.greet(socket, session, joined)),
        onText: (frame) => {
          const serial = serialIn(frame);
          if (serial === undefined) onOtherFrame(frame);
          else if (serial === ++lastSerial) this.countDelivery(frame);
          else throw new Error(`A subscriber got event ${serial} in place of ${lastSerial}.`);
        },
        onFailure: (error) => this.fail(error),
      });
      this.sockets.push(socket);
      socket.open(this.port, protocol.path, protocol.subprotocol).catch(reject);
    });
  }

  private countDelivery(frame: Buffer): void {
    this.latencies.push(performance.now() - this.sentAt);
    if (--this.awaited > 0) return;
    this.sampleFrame = frame.toString();
    this.allServed();
  }

  private async patiently(step: Promise<unknown>, complaint: () => string): Promise<void> {
    const timer = setTimeout(() => this.fail(new Error(complaint())), PATIENCE_MS);
    await Promise.race([this.failure, step]).finally(() => clearTimeout(timer));
  }
}
