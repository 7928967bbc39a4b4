import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

export default defineConfig({
  root: `${import.meta.dirname}/renderer`,
  base: './',
  plugins: [react()],
  build: {
    outDir: '../dist/renderer',
    emptyOutDir: true,
    // The first versions with light-dark(), which every colour token uses.
    target: ['chrome123', 'firefox120', 'safari17.5'],
    // Assets stay files, so the content security policy need not allow data: addresses.
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    // Monaco is one chunk of about 3 MB, read from this computer when an editor first opens.
    chunkSizeWarningLimit: 3600,
    rolldownOptions: {
      output: { codeSplitting: { groups: [{ name: 'd3', test: /node_modules[\\/]d3-/ }] } },
    },
  },
});
