// Yoga with Pothos and its Prisma plugin as their guides set them up, for the measured query only.
import { createServer } from 'node:http';
import SchemaBuilder from '@pothos/core';
import PrismaPlugin from '@pothos/plugin-prisma';
import DataLoader from 'dataloader';
import { createYoga } from 'graphql-yoga';
import type { Member, Switch, System } from '../../src/db/generated/client.js';
import type PrismaTypes from '../../src/db/generated/pothos.js';
import { getDatamodel } from '../../src/db/generated/pothos.js';
import { accountOf } from './credentials.js';
import { isoFromMicros, prisma } from './database.js';
import { listen } from './listen.js';
import { inSeenOrder, listedFor, tagsOf, type ProxyTag } from './privacy.js';

interface Context {
  ownSystemId: string | undefined | null;
  members: DataLoader<string, Member | undefined>;
}

const builder = new SchemaBuilder<{ PrismaTypes: PrismaTypes; Context: Context }>({
  plugins: [PrismaPlugin],
  prisma: { client: prisma, dmmf: getDatamodel() },
});

function shows(row: Member | System, setting: string, { ownSystemId }: Context): boolean {
  return (
    ownSystemId === ('systemId' in row ? row.systemId : row.id) || !row.hidden.includes(setting)
  );
}

function unless<Row extends Member | System, Value>(
  setting: string,
  read: (row: Row) => Value,
): { resolve: (row: Row, args: unknown, context: Context) => Value | null } {
  return { resolve: (row, _, context) => (shows(row, setting, context) ? read(row) : null) };
}

async function membersOf(logged: Switch | null, context: Context): Promise<Member[]> {
  const members = await Promise.all(logged?.memberIds.map((id) => context.members.load(id)) ?? []);
  return members.filter((member) => member !== undefined);
}

const ProxyTagType = builder.objectRef<ProxyTag>('ProxyTag').implement({
  fields: (t) => ({ prefix: t.exposeString('prefix'), suffix: t.exposeString('suffix') }),
});

const MemberType = builder.prismaObject('Member', {
  fields: (t) => ({
    id: t.exposeID('id'),
    name: t.string({
      resolve: (row, _, context) =>
        shows(row, 'name', context) ? row.name : (row.displayName ?? row.name),
    }),
    displayName: t.string(unless('name', (row: Member) => row.displayName)),
    description: t.string(unless('description', (row: Member) => row.description)),
    pronouns: t.string(unless('pronouns', (row: Member) => row.pronouns)),
    avatarUrl: t.string(unless('avatar', (row: Member) => row.avatarUrl)),
    color: t.exposeString('color'),
    proxyTags: t.field({
      type: [ProxyTagType],
      ...unless('proxyTags', (row: Member) => tagsOf(row)),
    }),
  }),
});

const SwitchType = builder.prismaObject('Switch', {
  fields: (t) => ({
    timestamp: t.string({ resolve: (row) => isoFromMicros(row.timestamp) }),
    members: t.field({ type: [MemberType], resolve: (row, _, context) => membersOf(row, context) }),
  }),
});

const MemberPage = builder.objectRef<Member[]>('MemberConnection').implement({
  fields: (t) => ({ nodes: t.field({ type: [MemberType], resolve: (rows) => rows }) }),
});

const SwitchPage = builder.objectRef<Switch[]>('SwitchConnection').implement({
  fields: (t) => ({ nodes: t.field({ type: [SwitchType], resolve: (rows) => rows }) }),
});

const NEWEST_FIRST = { timestamp: 'desc' } as const;

builder.prismaObject('System', {
  fields: (t) => ({
    id: t.exposeID('id'),
    name: t.string(unless('name', (row: System) => row.name)),
    description: t.string(unless('description', (row: System) => row.description)),
    avatarUrl: t.string(unless('avatar', (row: System) => row.avatarUrl)),
    tag: t.exposeString('tag'),
    members: t.field({
      type: MemberPage,
      args: { first: t.arg.int({ required: true }) },
      async resolve(system, { first }, context) {
        if (!shows(system, 'memberList', context)) return null;
        const owner = context.ownSystemId === system.id;
        const members = await prisma.member.findMany(listedFor(system.id, owner));
        return inSeenOrder(members, owner).slice(0, first);
      },
    }),
    fronters: t.field({
      type: [MemberType],
      async resolve(system, _, context) {
        if (!shows(system, 'front', context)) return null;
        const where = { systemId: system.id };
        return membersOf(await prisma.switch.findFirst({ where, orderBy: NEWEST_FIRST }), context);
      },
    }),
    switches: t.field({
      type: SwitchPage,
      args: { first: t.arg.int({ required: true }) },
      select: ({ first }) => ({ switches: { orderBy: NEWEST_FIRST, take: first } }),
      resolve: (system, _, context) =>
        shows(system, 'frontHistory', context) ? system.switches : null,
    }),
  }),
});

builder.queryType({
  fields: (t) => ({
    system: t.prismaField({
      type: 'System',
      args: { id: t.arg.id({ required: true }) },
      resolve: (query, _, { id }) => prisma.system.findUnique({ ...query, where: { id } }),
    }),
  }),
});

async function loadMembers(ids: readonly string[]): Promise<(Member | undefined)[]> {
  const members = await prisma.member.findMany({ where: { id: { in: [...ids] } } });
  return ids.map((id) => members.find((member) => member.id === id));
}

const yoga = createYoga({
  schema: builder.toSchema(),
  healthCheckEndpoint: '/readyz',
  context: async ({ request }): Promise<Context> => ({
    ownSystemId: (await accountOf(request.headers.get('authorization') ?? undefined))?.systemId,
    members: new DataLoader(loadMembers),
  }),
});

listen(createServer((request, response) => void yoga(request, response)));
