import { builder } from '../graph/builder.js';
import { spend } from '../graph/context.js';
import { found } from '../graph/errors.js';
import { itself, mutation } from '../graph/mutation.js';
import { uploadById, uploadData, type UploadRow } from './loaders.js';
import { uploadImage } from './uploads.js';

const UploadType = builder.objectRef<UploadRow>('Upload').implement({
  description: 'An image. Whoever knows its id or path can read it, even on a closed server.',
  fields: (t) => ({
    id: t.exposeID('id'),
    path: t.string({
      description: 'Where this server serves it.',
      resolve: ({ id, fileName }) => `/uploads/${id}/${fileName}`,
    }),
    fileName: t.exposeString('fileName'),
    contentType: t.exposeString('contentType'),
    size: t.exposeInt('size', { description: 'In bytes.' }),
    sha256: t.exposeString('sha256', { description: 'In hex.' }),
    base64: t.string({
      description: 'The bytes. Fetching `path` is cheaper.',
      resolve: async ({ id, size }, _, context) => {
        spend(context, size / 100);
        return Buffer.from(found(await context.rows.get(uploadData, id), 'Upload').data).toString(
          'base64',
        );
      },
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime' }),
  }),
});

builder.queryField('upload', (t) =>
  t.field({
    type: UploadType,
    nullable: true,
    open: true,
    args: { id: t.arg.id({ required: true }) },
    resolve: (_, { id }, { rows }) => rows.get(uploadById, id),
  }),
);

mutation('uploadImage', {
  description:
    'Stores a PNG, GIF or JPEG of up to 10,000,000 bytes, unless the operator has turned uploads off.',
  rate: 'bulk',
  input: (t) => ({
    fileName: t.string({ required: true }),
    contentType: t.string({ required: true, description: 'The bytes must be of this type.' }),
    base64: t.string({ required: true }),
  }),
  resolve: (input, context) => uploadImage(context, input),
  payload: (t) => ({ upload: t.field({ type: UploadType, resolve: itself }) }),
});
