import { useApi } from '../../api/client.ts';
import { Segmented } from '../../components/controls/segmented.tsx';
import { Screen, ScreenBody } from '../../components/layout/screen.tsx';
import { ScreenHeader } from '../../components/layout/screen-header.tsx';
import { ConnectionsSetting } from './connections-setting.tsx';
import { LimitsSetting } from './limits-setting.tsx';
import { SecretsSetting } from './secrets-setting.tsx';
import { Setting } from './setting.tsx';
import styles from './settings-screen.module.css';
import { StorageSetting } from './storage-setting.tsx';
import { chooseTheme, THEMES, useTheme } from './theme.ts';

export function SettingsScreen() {
  const app = useApi('app/state', {}).data;
  return (
    <Screen>
      <ScreenHeader title="Settings" description={app && `Tarn ${app.version}`} />
      <ScreenBody>
        <div className={styles.settings}>
          <StorageSetting />
          <ConnectionsSetting />
          <SecretsSetting />
          <LimitsSetting />
          <Setting name="Theme" description="System follows this computer’s light or dark setting.">
            <div>
              <Segmented label="Theme" value={useTheme()} options={THEMES} onChange={chooseTheme} />
            </div>
          </Setting>
        </div>
      </ScreenBody>
    </Screen>
  );
}
