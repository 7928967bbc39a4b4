import './styles/base.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { Tooltip } from 'radix-ui';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { queryClient } from './api/client.ts';
import { App } from './app/app.tsx';
import { parseRoute } from './app/route.ts';
import { preloadScreen } from './app/screens.ts';
import { ErrorBoundary } from './components/feedback/error-boundary.tsx';
import { Toaster } from './components/overlays/toast.tsx';

preloadScreen(parseRoute(location.hash).screen);

const root = document.getElementById('root');
if (!root) throw new Error('index.html has no #root element.');

createRoot(root).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <Tooltip.Provider delayDuration={400}>
        <ErrorBoundary>
          <App />
        </ErrorBoundary>
        <Toaster />
      </Tooltip.Provider>
    </QueryClientProvider>
  </StrictMode>,
);
