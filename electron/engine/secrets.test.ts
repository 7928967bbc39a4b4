import { expect, it } from 'vitest';
import { createSecrets } from './secrets.ts';

it('prefers the environment, and follows changes to the store', () => {
  const stored = new Map([['SHARED', 'stored']]);
  const secrets = createSecrets(stored, { SHARED: 'exported' });
  stored.set('LATER', 'added');
  expect(['SHARED', 'LATER', 'ABSENT', 'constructor'].map((name) => secrets.get(name))).toEqual([
    'exported',
    'added',
    undefined,
    undefined,
  ]);
});

it('redacts stored values and credentials that were read, but not plain settings', () => {
  const environment = {
    SHARED: 'exported',
    API_KEY: 'a-longer-key',
    EMPTY_TOKEN: '',
    SCHEMA: 'gold',
    OTHER_KEY: 'x',
  };
  const secrets = createSecrets(new Map([['SHARED', 'stored']]), environment);
  for (const name of ['API_KEY', 'EMPTY_TOKEN', 'SCHEMA']) secrets.get(name);
  expect(secrets.values()).toEqual(['a-longer-key', 'exported', 'stored']);
});
