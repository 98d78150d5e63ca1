import { builder } from '../graph/builder.js';
import { PERMISSION_NAMES } from './permissions.js';

export const PermissionEnum = builder.enumType('Permission', {
  description:
    "Discord's permissions. Those for features that Tutti lacks are only stored. Kicking, banning and muting follow moderation rules instead.",
  values: PERMISSION_NAMES,
});

export const BITS_DESCRIPTION = "The same as Discord's bit field.";
