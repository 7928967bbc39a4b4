import { FileUp } from 'lucide-react';
import { Button } from '../../components/controls/button.tsx';
import { chooseFilesToImport } from './import-state.ts';

export function ImportButton() {
  return (
    <Button icon={FileUp} onClick={chooseFilesToImport}>
      Import
    </Button>
  );
}
