import { X } from 'lucide-react';
import { Dialog as Primitive } from 'radix-ui';
import { type ReactNode, useState } from 'react';
import { classNames } from '../class-names.ts';
import { Button } from '../controls/button.tsx';
import styles from './dialog.module.css';

interface DialogProps {
  title: string;
  description?: ReactNode;
  size?: 'md' | 'lg' | 'xl';
  /** The buttons at the foot. One of `type="submit"` calls `onSubmit`, as Enter in a field does. */
  actions?: ReactNode;
  onSubmit?: () => void;
  onClose: () => void;
  children?: ReactNode;
}

/** Open for as long as it is rendered, so its fields start afresh each time. */
export function Dialog({
  title,
  description,
  size = 'md',
  actions,
  onSubmit,
  onClose,
  children,
}: DialogProps) {
  const [opener] = useState(findOpener);
  return (
    <Primitive.Root open onOpenChange={onClose}>
      <Primitive.Portal>
        <Primitive.Overlay className={styles.backdrop} />
        <Primitive.Content
          className={classNames(styles.dialog, styles[size])}
          data-modal
          onCloseAutoFocus={() => opener?.focus()}
          {...(!description && { 'aria-describedby': undefined })}
        >
          <form
            className={styles.form}
            onSubmit={(event) => {
              event.preventDefault();
              // React would pass it through the portal, to the form of a dialog that opened this one.
              event.stopPropagation();
              onSubmit?.();
            }}
          >
            <div className={styles.heading}>
              <Primitive.Title className={styles.title}>{title}</Primitive.Title>
              {description && (
                <Primitive.Description className={styles.description}>{description}</Primitive.Description>
              )}
            </div>
            {children && <div className={styles.body}>{children}</div>}
            {actions && <div className={styles.actions}>{actions}</div>}
          </form>
          <Button className={styles.close} variant="ghost" icon={X} aria-label="Close" onClick={onClose} />
        </Primitive.Content>
      </Primitive.Portal>
    </Primitive.Root>
  );
}

/** Where focus goes back to. A menu item is gone by then, so its menu's button stands in. */
function findOpener(): HTMLElement | null {
  const focused = document.activeElement;
  const menuButton = focused?.closest('[role="menu"]')?.getAttribute('aria-labelledby');
  if (menuButton) return document.getElementById(menuButton);
  return focused instanceof HTMLElement ? focused : null;
}
