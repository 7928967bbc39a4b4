import { Link, Unlink } from 'lucide-react';
import { useState } from 'react';
import { call, refresh } from '../../api/client.ts';
import { navigate } from '../../app/route.ts';
import { Button } from '../../components/controls/button.tsx';
import { TextField } from '../../components/controls/text-field.tsx';
import { FormDialog } from '../../components/overlays/form-dialog.tsx';

export function AttachButton() {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button icon={Link} onClick={() => setOpen(true)}>
        Attach
      </Button>
      {isOpen && <AttachDialog onClose={() => setOpen(false)} />}
    </>
  );
}

function AttachDialog({ onClose }: { onClose: () => void }) {
  const [location, setLocation] = useState('');
  const [typedName, setName] = useState<string>();
  const folder = location.trim().split(/[\\/]/).findLast(Boolean) ?? '';
  const name = typedName ?? folder.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '_');
  async function attach() {
    const { table } = await call('tables/attach', { name: name.trim(), location: location.trim() });
    await refresh('tables/list', 'tables/unreadable');
    navigate('lake', table);
  }
  return (
    <FormDialog
      title="Attach a table"
      description="Query a Delta, Iceberg or Parquet folder where it is. Tarn never writes to it."
      action="Attach"
      onSubmit={attach}
      onClose={onClose}
    >
      <TextField
        label="Location"
        placeholder="A folder, or s3://bucket/prefix"
        required
        value={location}
        onChange={setLocation}
      />
      <TextField
        label="Name"
        hint={`In SQL it is external.${name.trim() || 'NAME'}.`}
        required
        value={name}
        onChange={setName}
      />
    </FormDialog>
  );
}

export function DetachButton({ table }: { table: string }) {
  const [isOpen, setOpen] = useState(false);
  async function detach() {
    await call('tables/detach', { name: table });
    navigate('lake');
    await refresh('tables/list', 'tables/unreadable');
  }
  return (
    <>
      <Button icon={Unlink} onClick={() => setOpen(true)}>
        Detach
      </Button>
      {isOpen && (
        <FormDialog
          title={`Detach ${table}?`}
          description="Its files stay as they are. Models and dashboards that read it will fail until it is attached again."
          action="Detach"
          onSubmit={detach}
          onClose={() => setOpen(false)}
        />
      )}
    </>
  );
}
