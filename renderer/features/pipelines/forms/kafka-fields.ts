import { showList } from './typed-values.ts';
import { asText, type Typed, valueAt, type YamlField } from './yaml-fields.tsx';

const MECHANISMS = {
  '': 'None, or as the connection says',
  plain: 'PLAIN',
  'scram-sha-256': 'SCRAM-SHA-256',
  'scram-sha-512': 'SCRAM-SHA-512',
};

export function kafkaFields(content: unknown, typed: Typed): YamlField[] {
  const fields: YamlField[] = [
    { path: ['topic'], label: 'Topic' },
    {
      path: ['brokers'],
      label: 'Brokers',
      placeholder: 'localhost:9092',
      hint: 'With commas between them. Leave this empty to use a connection from tarn.yml.',
      codec: {
        show: (value) => (Array.isArray(value) ? showList(value) : asText(value)),
        read: (text) => text,
      },
    },
    { path: ['connection'], label: 'Connection', placeholder: 'kafka' },
    {
      path: ['start'],
      label: 'First run starts at',
      choices: { '': 'The earliest message', latest: 'The next new message' },
      codec: { show: (value) => (value === 'earliest' ? '' : asText(value)), read: (text) => text },
    },
    ...tlsFields(valueAt(content, ['kafka', 'tls']), typed.Encryption),
    ...saslFields(valueAt(content, ['kafka', 'sasl']), typed['Sign-in']),
  ];
  return fields.map((field) => ({ ...field, path: ['kafka', ...field.path] }));
}

function tlsFields(stored: unknown, chosen: string | undefined): YamlField[] {
  const show = (value: unknown) => (value && typeof value === 'object' ? 'files' : asText(value));
  const encryption: YamlField = {
    path: ['tls'],
    label: 'Encryption',
    choices: {
      '': 'None, or as the connection says',
      false: 'None',
      true: 'TLS',
      files: 'TLS with certificate files',
    },
    codec: {
      show,
      read(text) {
        if (text === show(stored)) return stored;
        return text === 'files' ? {} : text === 'true';
      },
    },
  };
  if ((chosen ?? show(stored)) !== 'files') return [encryption];
  return [
    encryption,
    { path: ['tls', 'ca_file'], label: 'Authority file', placeholder: 'certificates/ca.pem' },
    { path: ['tls', 'cert_file'], label: 'Client certificate file', placeholder: 'None' },
    { path: ['tls', 'key_file'], label: 'Client key file', placeholder: 'None' },
  ];
}

function saslFields(stored: unknown, chosen: string | undefined): YamlField[] {
  const show = (value: unknown) => (value ? asText(valueAt(value, ['mechanism'])) || 'plain' : '');
  const signIn: YamlField = {
    path: ['sasl'],
    label: 'Sign-in',
    choices: MECHANISMS,
    codec: { show, read: (mechanism) => ({ ...(typeof stored === 'object' && stored), mechanism }) },
  };
  if (!(chosen ?? show(stored))) return [signIn];
  return [
    signIn,
    { path: ['sasl', 'username'], label: 'User name' },
    {
      path: ['sasl', 'password'],
      label: 'Password variable',
      placeholder: 'KAFKA_PASSWORD',
      hint: 'The name of an environment variable or a stored secret, so that the password stays out of the workspace.',
      codec: {
        show: (value) => asText(value).replace(/^\{\{ env_var\('(\w*)'\) \}\}$/, '$1'),
        read: (text) => (text.includes('{{') ? text : `{{ env_var('${text.trim()}') }}`),
      },
    },
  ];
}
