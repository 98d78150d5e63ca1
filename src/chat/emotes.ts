import { z } from 'zod';
import type { Emote } from '../db/models.js';
import { write, type Context } from '../graph/context.js';
import { conflict, notFound } from '../graph/errors.js';
import { locks } from '../graph/locks.js';
import { checkName, requiredText, validate } from '../graph/validation.js';

const FIELD = ['input', 'shortcode'];
const emoteRule = z.object({ shortcode: z.string(), imageUrl: requiredText(2000) });

export function createEmote(context: Context, input: Emote): Promise<Emote> {
  return write(context, [locks.server], async (tx) => {
    context.viewer.requireAdmin();
    checkName(input.shortcode, FIELD);
    const emote = validate(emoteRule, input);
    const { count } = await tx.prisma.emote.createMany({ data: emote, skipDuplicates: true });
    if (count === 0) throw conflict('NAME_TAKEN', 'Another emote has this shortcode.', FIELD);
    tx.emit({ type: 'EmoteCreated', shortcode: emote.shortcode });
    return emote;
  });
}

export function deleteEmote(context: Context, shortcode: string): Promise<string> {
  return write(context, [locks.server], async (tx) => {
    context.viewer.requireAdmin();
    const { count } = await tx.prisma.emote.deleteMany({ where: { shortcode } });
    if (count === 0) throw notFound('Emote', FIELD);
    tx.emit({ type: 'EmoteDeleted', shortcode });
    return shortcode;
  });
}
