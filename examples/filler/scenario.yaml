# A plant of your own: one nozzle that fills bottles. The tutorial goes through it.
twinyard: 1

plant:
  module: ./twin.ts
  bottles: 50

expect:
  fullBottles: 50
