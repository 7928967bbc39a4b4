import { Monitor, Moon, Sun } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApi } from '../../api/client.ts';
import { setPreference } from '../../api/preferences.ts';
import { ScreenHeader } from '../../components/screen-header.tsx';
import { Screen, ScreenBody } from '../../components/screen.tsx';
import { Segmented } from '../../components/segmented.tsx';
import { toastError } from '../../components/toast.tsx';
import styles from './settings-screen.module.css';
import { type Theme, useTheme } from './theme.ts';

const THEMES = [
  { value: 'system', label: 'System', icon: Monitor },
  { value: 'light', label: 'Light', icon: Sun },
  { value: 'dark', label: 'Dark', icon: Moon },
] as const;

export function SettingsScreen() {
  const app = useApi('app/state', {}).data;
  return (
    <Screen>
      <ScreenHeader title="Settings" />
      <ScreenBody>
        <div className={styles.settings}>
          <Setting name="Theme" description="System follows this computer’s light or dark setting.">
            <Segmented label="Theme" value={useTheme()} options={THEMES} onChange={chooseTheme} />
          </Setting>
          <Setting
            name="Workspace folder"
            description="Holds the pipelines, the inbox and the lake, as plain files."
          >
            <code>{app?.workspace?.root}</code>
          </Setting>
          <Setting name="Version">Tarn {app?.version}</Setting>
        </div>
      </ScreenBody>
    </Screen>
  );
}

function Setting({
  name,
  description,
  children,
}: {
  name: string;
  description?: string;
  children: ReactNode;
}) {
  return (
    <section className={styles.setting}>
      <div>
        <h2>{name}</h2>
        {description && <p>{description}</p>}
      </div>
      <div className={styles.value}>{children}</div>
    </section>
  );
}

function chooseTheme(theme: Theme) {
  setPreference('theme', theme).catch((error: unknown) => toastError('The theme could not be saved', error));
}
