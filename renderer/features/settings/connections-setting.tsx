import { useApi } from '../../api/client.ts';
import { Badge } from '../../components/display/badge.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { ConnectionTest } from './connection-test.tsx';
import { Setting } from './setting.tsx';
import styles from './settings-screen.module.css';

export function ConnectionsSetting() {
  return (
    <Setting
      name="Connections"
      description="The services that sources read. Test makes one request or looks up the topic, and loads nothing."
    >
      <QueryView query={useApi('connections/list', {})}>
        {(connections) =>
          connections.length === 0 ? (
            <p>No source reads from a service yet. Add one under Pipelines, with New.</p>
          ) : (
            <ul className={styles.connections} aria-label="Connections">
              {connections.map(({ kind, name, pipeline, origin, isOn }) => (
                <li key={`${name} ${kind}`}>
                  <ConnectionTest input={{ pipeline, source: name, kind }}>
                    <code className={styles.path}>{name}</code>
                    <span className={styles.usage} title={origin}>
                      {kind === 'kafka' ? `Kafka ${origin ?? ''}` : origin}
                    </span>
                    <Badge tone={isOn ? 'success' : 'neutral'}>{isOn ? 'Live' : 'Off'}</Badge>
                  </ConnectionTest>
                </li>
              ))}
            </ul>
          )
        }
      </QueryView>
    </Setting>
  );
}
