import { Folder } from 'lucide-react';
import { TextField } from '../../components/text-field.tsx';

interface FolderFieldProps {
  hint: string;
  value: string;
  onChange: (path: string) => void;
}

export function FolderField(field: FolderFieldProps) {
  return <TextField label="Folder" icon={Folder} required {...field} />;
}
