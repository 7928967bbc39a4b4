import { expect, it } from 'vitest';
import { createSecrets, redact } from './secrets.ts';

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

it('redacts the credentials inside an address, and leaves the rest of it', () => {
  const secrets = createSecrets(new Map([['FEED', 'https://feed.example/?page=1&api_key=stored-key']]), {
    SPARK_REMOTE: 'sc://spark.example:443/;use_ssl=true;token=a%3Db&c;user_id=analyst-one',
    DATABASE_URL: 'postgres://reader:long-password@db.example/shop',
  });
  secrets.get('SPARK_REMOTE');
  expect(redact('a=b&c a%3Db&c stored-key long-password analyst-one spark.example', secrets)).toBe(
    '***** ***** ***** ***** analyst-one spark.example',
  );
});
