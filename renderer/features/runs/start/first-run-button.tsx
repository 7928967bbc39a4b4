import { Workflow } from 'lucide-react';
import { useApi } from '../../../api/client.ts';
import { navigate } from '../../../app/route.ts';
import { Button } from '../../../components/controls/button.tsx';
import { RunButton } from './run-button.tsx';

/** The way on from a screen that stays empty until something has run. */
export function FirstRunButton() {
  if (useApi('pipelines/list', {}).data?.pipelines.length !== 0)
    return <RunButton>Run all pipelines</RunButton>;
  return (
    <Button icon={Workflow} onClick={() => navigate('pipelines')}>
      Start with a pipeline
    </Button>
  );
}
