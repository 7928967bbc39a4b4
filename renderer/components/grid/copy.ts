import { toast, toastError } from '../overlays/toast.tsx';

/** `what` completes "Copied". */
export async function copyText(text: string | Promise<string>, what: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(await text);
    toast(`Copied ${what}`);
  } catch (error) {
    toastError('Could not copy', error);
  }
}
