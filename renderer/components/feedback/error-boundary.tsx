import { Component, type ReactNode } from 'react';
import { ErrorState } from './error-state.tsx';

/** Keeps a fault in one view from blanking the window. Give it a `key` to reset it when the view changes. */
export class ErrorBoundary extends Component<{ children: ReactNode }, { caught?: { error: unknown } }> {
  override state: { caught?: { error: unknown } } = {};

  static getDerivedStateFromError(error: unknown) {
    return { caught: { error } };
  }

  override render() {
    const { caught } = this.state;
    if (!caught) return this.props.children;
    // React remembers a screen whose code failed to load, so only a reload tries again.
    return (
      <ErrorState title="This view stopped working" error={caught.error} onRetry={() => location.reload()} />
    );
  }
}
