import type { Output } from '../../../electron/api/contract.ts';

export type StorageSettings = Output<'storage/settings'>['storage'];

export const LAYERS = ['bronze', 'silver', 'gold'];

const KEYS = {
  access_key_id: "{{ env_var('S3_ACCESS_KEY_ID') }}",
  secret_access_key: "{{ env_var('S3_SECRET_ACCESS_KEY') }}",
};

/** The form's state. What a choice hides is kept, so that choosing back restores it. */
export interface StorageDraft extends StorageSettings {
  place: 'local' | 's3';
  signIn: 'standard' | 'profile' | 'keys';
}

export function draftOf(saved: StorageSettings): StorageDraft {
  return {
    ...KEYS,
    ...saved,
    place: Object.keys(saved).length > 0 ? 's3' : 'local',
    signIn: saved.secret_access_key ? 'keys' : saved.profile ? 'profile' : 'standard',
  };
}

export function settingsOf({ place, signIn, ...draft }: StorageDraft): StorageSettings {
  if (place === 'local') return {};
  const given = (text = '') => text.trim() || undefined;
  const layers = Object.entries(draft.layers ?? {}).flatMap(([name, address]) =>
    address.trim() ? [[name, address.trim()] as const] : [],
  );
  return {
    location: given(draft.location),
    layers: layers.length > 0 ? Object.fromEntries(layers) : undefined,
    endpoint: given(draft.endpoint),
    region: given(draft.region),
    ...(signIn === 'profile' && { profile: given(draft.profile) }),
    ...(signIn === 'keys' && {
      access_key_id: draft.access_key_id,
      secret_access_key: draft.secret_access_key,
    }),
    single_writer: draft.single_writer || undefined,
    cache_size: given(draft.cache_size),
  };
}

/** The secrets that hold the keys. */
export function secretNames({ access_key_id, secret_access_key }: StorageDraft): string[] {
  return [access_key_id, secret_access_key].flatMap(
    (text = '') => /env_var\(\s*.(\w+)/.exec(text)?.[1] ?? [],
  );
}
