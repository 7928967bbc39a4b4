import { FileUp } from 'lucide-react';
import { Button } from '../../components/button.tsx';
import { chooseFilesToImport } from './import-state.ts';

export function ImportButton() {
  return (
    <Button icon={FileUp} onClick={chooseFilesToImport}>
      Import
    </Button>
  );
}
