-- Incoming inspection: a person looks at every colour, and then at a picture from a file.
--
--     epdhil run --rig virtual --panel ws-2in66b --suite inspection.lua

if rig.panel.registers.temperature then
    rig.check{
        id = "mine.room",
        title = "Room temperature, by the panel's sensor",
        value = rig.read("temperature"),
        uncertainty = 2,
        min = "15 degC",
        max = "35 degC",
    }
end

local colours = { "white", "black", "red", "yellow" }
for n = rig.panel.colours, 1, -1 do
    local colour = colours[n]
    rig.step("All " .. colour)
    rig.show(colour)
    local is_even = rig.confirm("Is the glass " .. colour .. " all over, with no line or spot?")
    rig.check{ id = "mine.even_" .. colour, title = "Evenly " .. colour, value = is_even }
end

rig.step("Fine lines")
rig.show("lines.png", { x = (rig.panel.width - 64) // 2, y = (rig.panel.height - 64) // 2 })
rig.check{ id = "mine.sharp", title = "Fine lines are sharp", value = rig.confirm("Is every line sharp?") }

rig.step("Clear to white") -- as panels are stored
rig.show("white")
rig.ask("Inspected by:") -- every answer goes into the record
