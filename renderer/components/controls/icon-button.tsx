import type { LucideIcon } from 'lucide-react';
import { Tooltip } from '../overlays/tooltip.tsx';
import { Button, type ButtonProps } from './button.tsx';

interface IconButtonProps extends Omit<ButtonProps, 'children'> {
  icon: LucideIcon;
  /** Both the tooltip and the accessible name. */
  label: string;
}

export function IconButton({ label, ...rest }: IconButtonProps) {
  return (
    <Tooltip text={label}>
      <Button variant="ghost" aria-label={label} {...rest} />
    </Tooltip>
  );
}
