import SchemaBuilder from '@pothos/core';
import PrismaPlugin from '@pothos/plugin-prisma';
import type { PrismaClient } from '../db/models.js';
import { getDatamodel, type default as PrismaTypes } from '../db/generated/pothos.js';
import type { Micros } from '../lib/time.js';
import type { Context } from './context.js';
import './guard-options.js';

export interface Definition {
  Context: Context;
  PrismaTypes: PrismaTypes;
  DefaultFieldNullability: false;
  Scalars: {
    ID: { Input: string; Output: string };
    DateTime: { Input: Micros; Output: Micros | Date };
  };
}

export type Types = PothosSchemaTypes.ExtendDefaultTypes<Definition>;

export const builder = new SchemaBuilder<Definition>({
  plugins: [PrismaPlugin],
  defaultFieldNullability: false,
  prisma: {
    client: (context): PrismaClient => context.services.db.prisma,
    dmmf: getDatamodel(),
  },
});

builder.queryType({ entrance: true });
builder.mutationType({
  entrance: true,
  description: 'In a patch, an absent field stays as it is and null clears it.',
});
builder.subscriptionType({ entrance: true });
