import { create } from 'zustand';
import { call } from '../../api/client.ts';
import { Button } from '../../components/controls/button.tsx';
import { Dialog } from '../../components/overlays/dialog.tsx';

interface Question {
  title: string;
  action: string;
  losses: string;
  answer: (leave: boolean) => void;
}

const useQuestion = create<Question | null>(() => null);

/** Whether the open workspace may close. The user is asked only if something would be lost. */
export async function mayLeave(title = 'Leave this workspace?', action = 'Leave'): Promise<boolean> {
  // Editors answer this event for the window's own closing, so there is one way to declare unsaved work.
  const unsaved = !dispatchEvent(new Event('beforeunload', { cancelable: true }));
  const { running } = await call('app/state', {});
  const losses = [
    unsaved && 'Edits that are not saved will be lost.',
    running && 'The run in progress will be cancelled.',
  ]
    .filter(Boolean)
    .join(' ');
  if (!losses) return true;
  useQuestion.getState()?.answer(false);
  return new Promise((resolve) => {
    const answer = (leave: boolean) => {
      useQuestion.setState(null, true);
      resolve(leave);
    };
    useQuestion.setState({ title, action, losses, answer }, true);
  });
}

export function LeaveDialog() {
  const question = useQuestion();
  if (!question) return null;
  const stay = () => question.answer(false);
  return (
    <Dialog
      title={question.title}
      description={question.losses}
      onClose={stay}
      actions={
        <>
          <Button onClick={stay}>Stay</Button>
          <Button variant="danger" onClick={() => question.answer(true)}>
            {question.action}
          </Button>
        </>
      }
    />
  );
}
