import { expect, test } from 'vitest';
import { createSecrets } from '../secrets.ts';
import { parseSettings } from './settings.ts';
import { s3Options, storageSchema } from './storage-settings.ts';
import { declaredStorage } from './targets.ts';

test.each([
  ['storage: { location: bucket/lake }', 'not an S3 address'],
  ['storage: { location: s3://bucket/../x }', 'not an S3 address'],
  ['storage: { endpoint: "localhost:9000" }', 'as a URL'],
  ['storage: { secret_access_key: hunter2 }', 'does not belong in this file'],
  ['storage: { location: s3://lake }\ntargets: { a: { storage: { location: s3://lake/a } } }', 'overlaps'],
  [
    'storage: { layers: { gold: s3://lake } }\ntargets: { a: { storage: { location: s3://lake } } }',
    'overlaps',
  ],
])('refuses %s', (text, message) => expect(() => parseSettings(text)).toThrow(message));

test('every target inherits the way in, and only the default one the place', () => {
  const settings = parseSettings(
    'storage: { location: s3://lake//a/, region: auto }\ndefault_target: prod\ntargets: { prod: , dev: }',
  );
  expect(declaredStorage(settings, 'prod')).toEqual({ location: 's3://lake/a', region: 'auto' });
  expect(declaredStorage(settings, 'dev')).toEqual({ region: 'auto' });
});

test('a key that is not set is named, and never falls back to other credentials', () => {
  const keys = { access_key_id: 'id', secret_access_key: "{{ env_var('LAKE_KEY') }}" };
  expect(() => s3Options(keys, createSecrets(new Map(), {}))).toThrow('needs LAKE_KEY');
  expect(() => s3Options(keys, createSecrets(new Map(), { LAKE_KEY: '' }))).toThrow('only one');
});

test.each([
  ['access_key_id', 'MINIO_ACCESS_KEY', true],
  ['access_key_id', 'AWS_SECRET_ACCESS_KEY', false],
  ['access_key_id', 'OWM_API_KEY', false],
  ['region', 'AWS_REGION', true],
  ['region', 'GITHUB_TOKEN', false],
])('%s from the variable %s is allowed: %s', (key, name, allowed) => {
  expect(storageSchema.safeParse({ [key]: `{{ env_var('${name}') }}` }).success).toBe(allowed);
});
