// Loading a *.schema.ts file adds its types and fields to the builder.
import type { GraphQLSchema } from 'graphql';
import './accounts/api-token.schema.js';
import './accounts/session.schema.js';
import './chat/history.schema.js';
import './chat/message-mutations.schema.js';
import './chat/proxied-message.schema.js';
import './chat/upload.schema.js';
import './community/account.schema.js';
import './community/viewer-events.schema.js';
import { builder } from './graph/builder.js';
import { applyGuards } from './graph/guards.js';
import './graph/scalars.js';
import './moderation/backups/backup.schema.js';
import './moderation/instance.schema.js';
import './moderation/membership.schema.js';
import './moderation/role-mutations.schema.js';
import './moderation/settings.schema.js';
import './systems/account-link.schema.js';
import './systems/guild-settings.schema.js';
import './transfer/transfer.schema.js';

export const schema: GraphQLSchema = applyGuards(builder.toSchema());
