"""The life-cycle model of the original PopCycle: eggs to spawners, stage by stage."""
