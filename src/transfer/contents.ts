// What a file holds once it has been read and checked, whichever program wrote it.
import type { System } from '../db/models.js';
import type { Micros } from '../lib/time.js';
import type { GroupRow, MemberRow } from '../systems/loaders.js';
import type { PrivacyLevel } from '../systems/privacy.js';

export type PrivacyPatch = Partial<Record<string, PrivacyLevel>>;

/** A system, member or group. What the file leaves out is absent here too. */
export interface FileRecord<Row> {
  id?: string;
  uuid?: string;
  createdAt?: Micros;
  fields: Partial<Row>;
  privacy: PrivacyPatch;
}

export interface FileEntry<Row> extends FileRecord<Row> {
  name: string;
}

export interface FileMember extends FileEntry<MemberRow> {
  messageCount?: number;
  lastMessageAt?: Micros;
}

export interface FileGroup extends FileEntry<GroupRow> {
  members: FileMember[];
}

export interface FileSwitch {
  timestamp: Micros;
  members: FileMember[];
}

export interface Contents {
  format: 'PLURALKIT' | 'TUPPERBOX';
  system: FileRecord<System>;
  accounts: string[];
  members: FileMember[];
  groups: FileGroup[];
  switches: FileSwitch[];
}
