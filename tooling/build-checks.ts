/** On a busy machine Rolldown warns that plugins were slow, which says nothing about the build. */
export const checks = { bundlerTimings: false };
