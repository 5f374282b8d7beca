import { vi } from 'vitest';

// Test files share a process, so that libraries load once. Each still gets the project's modules afresh.
vi.resetModules();
vi.unstubAllGlobals();
