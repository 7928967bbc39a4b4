import { Folder } from 'lucide-react';
import { useAction, useApi } from '../../api/client.ts';
import { Button } from '../../components/controls/button.tsx';
import { TextField } from '../../components/controls/text-field.tsx';
import { toastError } from '../../components/overlays/toast.tsx';

interface FolderFieldProps {
  hint: string;
  value: string;
  onChange: (path: string) => void;
}

/** A browser's own picker never tells a page the path, so only the desktop app can browse. */
export function FolderField(field: FolderFieldProps) {
  const onDesktop = useApi('app/state', {}).data?.shell === 'desktop';
  const choose = useAction('app/choose-folder');
  const browse = () =>
    choose.mutate(
      { title: 'Choose the workspace’s folder' },
      {
        onSuccess: ({ path }) => path && field.onChange(path),
        onError: (error) => toastError('The folder could not be chosen', error),
      },
    );
  const button = (
    <Button busy={choose.isPending} onClick={browse}>
      Browse…
    </Button>
  );
  return <TextField label="Folder" icon={Folder} required action={onDesktop && button} {...field} />;
}
