"""An asv plugin that describes the machine by itself, where asv would stop to ask."""

from asv.machine import Machine, MachineCollection
from asv.util import UserError

_defaults = Machine.get_defaults()
try:
    MachineCollection.load(_defaults["machine"])
except UserError:
    MachineCollection.save(_defaults["machine"], _defaults)
