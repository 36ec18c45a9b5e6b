-- Will a coin cell last a year, with one update an hour? It needs a meter.
--
--     epdhil run --rig virtual --panel ws-2in13-v4 --suite battery.lua

rig.step("One update")
rig.show("horizontal") -- the datasheets state their currents for a change from this to the next
local update = rig.show("vertical", { metered = true })

rig.step("Deep sleep")
rig.sleep()
local asleep = rig.current()
print("An update takes", update.charge, "and deep sleep", asleep)

-- Units, uncertainty and doubts carry through the arithmetic. 220 mAh in a year is 25 uA.
rig.check{
    id = "mine.mean_current",
    title = "Mean current at one update an hour",
    value = update.charge / "1 h" + asleep,
    max = "25 uA",
}
-- With no limit, a value is only recorded, for compare, history and lots.
rig.check{ id = "mine.update_energy", title = "Energy of an update", value = update.charge * "3.3 V" }

rig.step("Clear to white") -- as panels are stored
rig.show("white")
