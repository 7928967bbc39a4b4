import { Pencil, Plus, Trash2 } from 'lucide-react';
import { useState } from 'react';
import type { Output } from '../../../electron/api/contract.ts';
import { call, refresh, useApi } from '../../api/client.ts';
import { Button } from '../../components/controls/button.tsx';
import { IconButton } from '../../components/controls/icon-button.tsx';
import { Badge } from '../../components/display/badge.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { FormDialog } from '../../components/overlays/form-dialog.tsx';
import { formatCount } from '../../format/quantity.ts';
import { SecretDialog } from './secret-dialog.tsx';
import { Setting } from './setting.tsx';
import styles from './settings-screen.module.css';

const SOURCES = {
  environment: { label: 'From the environment', tone: 'neutral' },
  keychain: { label: 'Stored', tone: 'success' },
  unreadable: { label: 'Cannot be decrypted', tone: 'danger' },
  unset: { label: 'Not set', tone: 'warning' },
} as const;

const OBSCURED = {
  message: 'No keyring answers on this computer, so stored secrets are as good as plain text.',
  hint: 'Anyone who can read your files can read them. Set up GNOME Keyring or KWallet and enter them again, or use environment variables.',
};

export function SecretsSetting() {
  return (
    <Setting
      name="Secrets"
      description={
        <>
          A source reads them with <code>env_var('NAME')</code>; a model sees only the environment. Values are
          never shown, or kept in the workspace.
        </>
      }
    >
      <QueryView query={useApi('secrets/list', {})}>{(list) => <Secrets {...list} />}</QueryView>
    </Setting>
  );
}

function Secrets({ keychain, secrets }: Output<'secrets/list'>) {
  const [dialog, setDialog] = useState<{ kind: 'set'; name?: string } | { kind: 'delete'; name: string }>();
  const close = () => setDialog(undefined);
  const canStore = keychain === 'encrypted' || keychain === 'obscured';
  return (
    <>
      {keychain === 'obscured' && <ProblemView tone="warning" problem={OBSCURED} />}
      {secrets.length === 0 && <p>This workspace uses no secrets yet.</p>}
      {secrets.length > 0 && (
        <ul className={styles.secrets} aria-label="Secrets">
          {secrets.map(({ name, source, stored, usedIn }) => (
            <li key={name}>
              <code className={styles.path}>{name}</code>
              <span className={styles.usage} title={usedIn.join('\n')}>
                {usedIn.length > 0 && `used in ${formatCount(usedIn.length, 'file')}`}
              </span>
              <Badge tone={SOURCES[source].tone}>{SOURCES[source].label}</Badge>
              {canStore && source !== 'environment' && (
                <IconButton
                  size="sm"
                  icon={Pencil}
                  label={`Set ${name}`}
                  onClick={() => setDialog({ kind: 'set', name })}
                />
              )}
              {stored && (
                <IconButton
                  size="sm"
                  icon={Trash2}
                  label={`Delete ${name}`}
                  onClick={() => setDialog({ kind: 'delete', name })}
                />
              )}
            </li>
          ))}
        </ul>
      )}
      {canStore ? (
        <>
          <div>
            <Button icon={Plus} onClick={() => setDialog({ kind: 'set' })}>
              Add a secret
            </Button>
          </div>
          <p className={styles.note}>
            Stored for this workspace and this app alone: the command line reads only environment variables,
            and a variable of the same name comes first.
          </p>
        </>
      ) : (
        <p className={styles.note}>
          {keychain === 'none'
            ? 'In a browser, Tarn has no keychain.'
            : 'This computer’s keychain is locked or missing.'}{' '}
          Set each secret as an environment variable, then start Tarn from that terminal:{' '}
          <code>export NAME=value</code>, or <code>$env:NAME='value'</code> in PowerShell.
        </p>
      )}
      {dialog?.kind === 'set' && <SecretDialog name={dialog.name} onClose={close} />}
      {dialog?.kind === 'delete' && (
        <FormDialog
          title={`Delete ${dialog.name}?`}
          description="The stored value cannot be recovered."
          action="Delete secret"
          danger
          onSubmit={() =>
            call('secrets/delete', { name: dialog.name }).then(() =>
              refresh('secrets/list', 'pipelines/list'),
            )
          }
          onClose={close}
        />
      )}
    </>
  );
}
