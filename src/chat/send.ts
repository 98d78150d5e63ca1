import { z } from 'zod';
import type { User } from '../db/models.js';
import { keyOf } from '../events/loader.js';
import type { Transaction } from '../events/writer.js';
import { refreshViewer, type Context, type Services } from '../graph/context.js';
import { conflict, found, invalidField, Refusal } from '../graph/errors.js';
import { locks } from '../graph/locks.js';
import { requiredText, text, validate } from '../graph/validation.js';
import { accessGuild, findChannel } from '../guilds/access.js';
import { holdsMessages } from '../guilds/channels.js';
import type { ChannelRow } from '../guilds/loaders.js';
import { isPresent, memoize } from '../lib/collections.js';
import { limits } from '../lib/limits.js';
import { accessOwn, MEMBERS } from '../systems/access.js';
import { countMessages } from '../systems/activity.js';
import { findMessage } from './access.js';
import { GroupCommit, type Request } from './group-commit.js';
import { composeMessage, insertMessages } from './insert-messages.js';
import { messageByIdempotencyKey, type MessageRow } from './loaders.js';
import { mentionedUsers } from './mentions.js';
import { applyEffects, mayHaveEffects } from './proxy/effects.js';
import { loadProfile, personaOf, type ProxyProfile } from './proxy/profile.js';
import { chooseSpeaker, type Speech } from './proxy/speaker.js';

export const messageText = text(limits.messageLength);

const sendRule = z.object({
  channelId: z.string(),
  text: messageText,
  memberId: z.string().nullish(),
  replyToId: z.string().nullish(),
  idempotencyKey: requiredText(100).nullish(),
});

interface Draft extends z.output<typeof sendRule>, Request {
  context: Context;
}

interface Accepted {
  author: User;
  profile: ProxyProfile | null;
  speech: Speech;
  mentionedUserIds: string[];
}

const CHANNEL_FIELD = ['input', 'channelId'];

async function accessForSending(
  context: Context,
  channelId: string,
): Promise<{ author: User; channel: ChannelRow }> {
  const author = context.viewer.requireUser();
  const channel = found(await findChannel(context, channelId), 'Channel', CHANNEL_FIELD);
  if (!holdsMessages(channel)) throw invalidField(CHANNEL_FIELD, 'must be a text or news channel');
  found(await accessGuild(context, channel.guildId), 'Channel', CHANNEL_FIELD).require(
    'SEND_MESSAGES',
    channel,
  );
  return { author, channel };
}

async function sentBefore(
  { context, idempotencyKey, channelId }: Draft,
  author: User,
): Promise<MessageRow | null> {
  if (!isPresent(idempotencyKey)) return null;
  const earlier = await context.rows.get(messageByIdempotencyKey, keyOf(author.id, idempotencyKey));
  if (!earlier || earlier.channelId === channelId) return earlier;
  throw conflict('ALREADY_DONE', 'This key was used in another channel.', [
    'input',
    'idempotencyKey',
  ]);
}

/** Decides a draft under the guild's lock, without writing. A retry gives the earlier message. */
async function judge(draft: Draft, now: Date): Promise<Accepted | MessageRow> {
  const { context, memberId, replyToId } = draft;
  await refreshViewer(context);
  const { author, channel } = await accessForSending(context, draft.channelId);
  const earlier = await sentBefore(draft, author);
  if (earlier) return earlier;
  if (isPresent(replyToId)) {
    const original = await findMessage(context, replyToId);
    found(original?.channelId === channel.id ? original : null, 'Message', ['input', 'replyToId']);
  }

  const profile = await loadProfile(context.rows, author.systemId, channel.guildId);
  let speech: Speech = { member: null, text: draft.text };
  if (isPresent(memberId))
    speech.member = await accessOwn(context, MEMBERS, memberId, ['input', 'memberId']);
  else if (profile && memberId === undefined) speech = chooseSpeaker(profile, draft.text, now);
  return {
    author,
    profile,
    speech,
    mentionedUserIds: await mentionedUsers(context.rows, speech.text),
  };
}

function asOutcome(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  throw error;
}

async function sendAll(
  tx: Transaction,
  guildId: string,
  drafts: Draft[],
): Promise<(MessageRow | Refusal)[]> {
  const verdicts = await Promise.all(drafts.map((draft) => judge(draft, tx.now).catch(asOutcome)));
  const fresh: MessageRow[] = [];
  const outcomes: (MessageRow | Refusal)[] = [];
  for (const [index, verdict] of verdicts.entries()) {
    const draft = drafts[index];
    if (!draft || !('speech' in verdict)) {
      outcomes.push(verdict as MessageRow | Refusal);
      continue;
    }
    const { author, profile, speech, mentionedUserIds } = verdict;
    const message = composeMessage(tx, author, {
      ...(profile && speech.member && personaOf(profile, speech.member)),
      channelId: draft.channelId,
      text: speech.text,
      mentionedUserIds,
      replyToId: draft.replyToId ?? null,
      idempotencyKey: draft.idempotencyKey ?? null,
    });
    if (profile && draft.locks.includes(locks.system(profile.system.id)))
      await applyEffects(tx, profile, speech);
    fresh.push(message);
    outcomes.push(message);
  }
  await insertMessages(tx, guildId, fresh);
  await countMessages(tx, fresh.map(({ memberId }) => memberId).filter(isPresent));
  return outcomes;
}

const outboxOf = memoize(({ writer }: Services) => new GroupCommit(writer, locks.guild, sendAll));

export async function sendMessage(
  context: Context,
  input: { channelId: string },
): Promise<MessageRow> {
  // Those who cannot send are refused before they queue for the lock.
  const { author, channel } = await accessForSending(context, input.channelId);
  const fields = validate(sendRule, input);
  const profile = await loadProfile(context.rows, author.systemId, channel.guildId);
  const systemLocks =
    profile && mayHaveEffects(profile, fields.text) ? [locks.system(profile.system.id)] : [];
  return outboxOf(context.services).submit(channel.guildId, {
    ...fields,
    context,
    sender: author.systemId ?? author.id,
    affectsLater: systemLocks.length > 0 || isPresent(fields.idempotencyKey),
    locks: systemLocks,
  });
}
