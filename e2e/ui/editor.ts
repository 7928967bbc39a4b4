import { expect, type Locator, type Page } from '@playwright/test';

/** The input of the `CodeEditor` with this label. */
export function editorInput(scope: Page | Locator, label: string | RegExp) {
  return scope.getByRole('textbox', { name: label }).and(scope.locator('.monaco-editor textarea'));
}

/** Pastes over the whole text, since typing would indent lines and close brackets. The editor keeps the focus. */
export async function setEditorText(scope: Page | Locator, label: string | RegExp, text: string) {
  const input = editorInput(scope, label);
  await input.press('ControlOrMeta+a');
  await input.press('Delete');
  await input.evaluate((element, pasted) => {
    const window = element.ownerDocument.defaultView;
    const clipboardData = new window.DataTransfer();
    clipboardData.setData('text/plain', pasted);
    element.dispatchEvent(
      new window.ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }),
    );
  }, text);
  await expectEditorText(scope, label, text);
}

/** The whole text, not only the lines in view. */
function editorText(scope: Page | Locator, label: string | RegExp): Promise<string> {
  return editorInput(scope, label).evaluate((element) =>
    element.ownerDocument.defaultView.monaco.editor
      .getEditors()
      .find((editor) => editor.getContainerDomNode().contains(element))
      .getValue(),
  );
}

export async function expectEditorText(scope: Page | Locator, label: string | RegExp, text: string | RegExp) {
  const polled = expect.poll(() => editorText(scope, label));
  await (typeof text === 'string' ? polled.toBe(text) : polled.toMatch(text));
}

/** The problems that are underlined in the text. */
export function editorMarkers(
  scope: Page | Locator,
  label: string | RegExp,
): Promise<{ line: number; column: number; message: string }[]> {
  return editorInput(scope, label).evaluate((element) => {
    const { editor } = element.ownerDocument.defaultView.monaco;
    const shown = editor.getEditors().find((candidate) => candidate.getContainerDomNode().contains(element));
    return editor
      .getModelMarkers({ resource: shown.getModel().uri })
      .map(({ startLineNumber, startColumn, message }) => ({
        line: startLineNumber,
        column: startColumn,
        message,
      }));
  });
}
