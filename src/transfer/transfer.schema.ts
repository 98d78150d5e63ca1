import type { FieldMap } from '@pothos/core';
import { builder } from '../graph/builder.js';
import { spend } from '../graph/context.js';
import { invalidField } from '../graph/errors.js';
import { mutation } from '../graph/mutation.js';
import { decodeBase64 } from '../graph/validation.js';
import { isPresent } from '../lib/collections.js';
import { limits } from '../lib/limits.js';
import { loadSystem } from '../systems/access.js';
import { SystemType } from '../systems/system.schema.js';
import { exportSystem } from './export.js';
import { importSystem, type ImportSummary } from './import.js';

const ImportFormat = builder.enumType('ImportFormat', {
  description: 'The program that a file comes from.',
  values: ['PLURALKIT', 'TUPPERBOX'] as const,
});

mutation('importSystem', {
  description:
    "Imports a PluralKit or Tupperbox file into the viewer's system, and creates one for an account that has none. It stores all or nothing, and deletes nothing. A faulty file is BAD_USER_INPUT, with each record and field in `problems`.",
  rate: 'bulk',
  input: (t) => ({
    file: t.string({
      description: `The file's text, of up to ${limits.importBytes / 2 ** 20} MiB. Give this or \`base64\`.`,
    }),
    base64: t.string({ description: "The file's bytes, in UTF-8 or UTF-16." }),
    dryRun: t.boolean({ description: 'Reports what the import would do, and stores nothing.' }),
  }),
  resolve: ({ file, base64, dryRun }, context) => {
    context.viewer.requireCredential();
    if (isPresent(file) === isPresent(base64)) {
      throw invalidField(['input', 'file'], 'or input.base64 must be given, and not both');
    }
    const at = ['input', isPresent(file) ? 'file' : 'base64'];
    const source = file ?? decodeBase64(base64 ?? '', at);
    return importSystem(context, source, { at, dryRun: dryRun ?? false });
  },
  payload: (t) => {
    const count = (
      of: (summary: ImportSummary) => number,
      description?: string,
    ): FieldMap[string] => t.int({ description, resolve: of });
    return {
      format: t.expose('format', { type: ImportFormat }),
      dryRun: t.exposeBoolean('dryRun'),
      system: t.field({
        type: SystemType,
        nullable: true,
        description: 'Null after a dry run for an account without a system.',
        resolve: ({ systemId }, _, { rows }) => loadSystem(rows, systemId),
      }),
      token: t.string({
        nullable: true,
        description:
          'The token of a system that this import created, shown only now. Null when the request used an API token.',
        resolve: ({ token }, _, { viewer }) => (viewer.identity.kind === 'session' ? token : null),
      }),
      systemCreated: t.exposeBoolean('systemCreated'),
      systemUpdated: t.exposeBoolean('systemUpdated', {
        description: 'Whether the profile, settings, privacy or ids of an existing system changed.',
      }),
      membersCreated: count(({ members }) => members.created),
      membersUpdated: count(({ members }) => members.updated),
      membersUnchanged: count(({ members }) => members.unchanged),
      groupsCreated: count(({ groups }) => groups.created),
      groupsUpdated: count(({ groups }) => groups.updated, 'Also those that only gained members.'),
      groupsUnchanged: count(({ groups }) => groups.unchanged),
      switchesCreated: count(({ switches }) => switches.created),
      switchesSkipped: count(
        ({ switches }) => switches.skipped,
        'Those at a time for which the system has a switch.',
      ),
      accountsLinked: count(
        ({ accounts }) => accounts.linked,
        "Outside accounts. Only an admin's import links any.",
      ),
      accountsSkipped: count(
        ({ accounts }) => accounts.skipped,
        'Those that were linked already, or may not be.',
      ),
      warnings: t.exposeStringList('warnings', {
        description: 'What could not be kept, in sentences for the user.',
      }),
    };
  },
});

builder.queryField('exportSystem', (t) =>
  t.string({
    description:
      "The viewer's system as the text of a version 2 PluralKit file, private data included. It counts as half of a request's result size limit. A login that is not authorized may export too.",
    open: true,
    rate: 'bulk',
    resolve: (_, __, context) => {
      spend(context, limits.resultSize / 2);
      return exportSystem(context);
    },
  }),
);
