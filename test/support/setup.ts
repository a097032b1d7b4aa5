import fc from 'fast-check';

// Set FC_SEED to try the properties on other cases.
fc.configureGlobal({ seed: Number(process.env.FC_SEED ?? 1) });
