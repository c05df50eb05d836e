-- error in this file: project titled "MODULE NAME MISSING"
import Set

single x = Set.singleton x
